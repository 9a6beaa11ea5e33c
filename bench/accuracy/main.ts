// `npm run reproduce [name…]`: reruns papers' experiments from seeds, and prints our figures beside the published
// ones as Markdown. Exits with 1 if a figure misses its bar.

import { applicationsExperiment } from './dependence/applications.js';
import { causeEffectExperiment } from './dependence/cause-effect.js';
import { plantedGraphsExperiment, realGraphsExperiment } from './dependence/graphs.js';
import { independenceExperiment, lsmiExperiment } from './dependence/independence.js';
import { lsdrExperiment } from './dependence/reduction.js';
import { bilingualExperiment, sparseCCAExperiment } from './dependence/views.js';
import { fastKICAExperiment } from './fast-kica.js';
import { fastICAExperiment } from './fastica.js';
import type { Estimate, Experiment } from './figures.js';
import { kernelICAExperiment } from './kernel-ica.js';
import { hasData } from './real-data.js';
import { separateExperiment } from './separate.js';

const experiments = new Map<string, Experiment>([
  ['separate', separateExperiment],
  ['kernel-ica', kernelICAExperiment],
  ['fast-kica', fastKICAExperiment],
  ['fastica', fastICAExperiment],
  ['independence', independenceExperiment],
  ['lsmi', lsmiExperiment],
  ['lsdr', lsdrExperiment],
  ['lsmi-applications', applicationsExperiment],
  ['cause-effect', causeEffectExperiment],
  ['planted-graphs', plantedGraphsExperiment],
  ['real-graphs', realGraphsExperiment],
  ['sparse-cca', sparseCCAExperiment],
  ['bilingual', bilingualExperiment],
]);

/** The folders of real data that an experiment reads. */
const needs = new Map([
  ['cause-effect', ['cause-effect']],
  ['real-graphs', ['networks', 'uci']],
  ['bilingual', ['bilingual']],
]);

function format({ mean, standardError }: Estimate): string {
  if (Number.isNaN(standardError)) return String(Number(mean.toPrecision(3)));
  const digits = standardError === 0 ? 0 : standardError < 0.02 ? 3 : standardError < 2 ? 2 : 0;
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
  const absent = needs.get(name)?.find((folder) => !hasData(folder));
  if (absent !== undefined) {
    console.error(`\nSkipped ${name}: the folder ${absent} is absent. Set MERCER_DATA as docs/data.md describes.`);
    if (asked.length > 0) process.exitCode = 1;
    continue;
  }
  console.log(`\n## ${name}\n\n| Case | Mercer | Reference | Bar |\n|---|---|---|---|`);
  for (const { what, ours, published = '', bar } of experiment()) {
    console.log(
      `| ${what} | ${format(ours)} | ${String(published)} | ${bar ? `${bar.text}: ${bar.met ? 'met' : '**missed**'}` : ''} |`,
    );
    if (bar?.met === false) process.exitCode = 1;
  }
}
