// `npm run reproduce [name…]`: reruns papers' experiments from seeds, and prints our figures beside the published
// ones as Markdown. Exits with 1 if a figure misses its bar.

import { fastKICAExperiment } from './fast-kica.js';
import { fastICAExperiment } from './fastica.js';
import type { Estimate, Experiment } from './figures.js';
import { kernelICAExperiment } from './kernel-ica.js';
import { separateExperiment } from './separate.js';

const experiments = new Map<string, Experiment>([
  ['separate', separateExperiment],
  ['kernel-ica', kernelICAExperiment],
  ['fast-kica', fastKICAExperiment],
  ['fastica', fastICAExperiment],
]);

function format({ mean, standardError }: Estimate): string {
  const digits = standardError < 0.02 ? 3 : standardError < 2 ? 2 : 0;
  return `${mean.toFixed(digits)} ± ${standardError.toFixed(digits)}`;
}

const asked = process.argv.slice(2);
const unknown = asked.find((name) => !experiments.has(name));
if (unknown !== undefined) {
  console.error(`There is no experiment "${unknown}". The experiments are ${[...experiments.keys()].join(', ')}.`);
  process.exit(2);
}

for (const [name, experiment] of experiments) {
  if (asked.length > 0 && !asked.includes(name)) continue;
  console.log(`\n## ${name}\n\n| Case | Mercer | Reference | Bar |\n|---|---|---|---|`);
  for (const { what, ours, published = '', bar } of experiment()) {
    console.log(
      `| ${what} | ${format(ours)} | ${String(published)} | ${bar ? `${bar.text}: ${bar.met ? 'met' : '**missed**'}` : ''} |`,
    );
    if (bar?.met === false) process.exitCode = 1;
  }
}
