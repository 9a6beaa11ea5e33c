// `npm run reproduce [name…]`: reruns papers' experiments from seeds, and prints our figures beside the published
// ones as Markdown. Exits with 1 if a figure misses its bar.

import { artifactExperiments } from './artifacts/index.js';
import { changesExperiments } from './changes/index.js';
import { clusteringExperiments } from './clustering/index.js';
import { dependenceExperiments } from './dependence/index.js';
import { fastKICAExperiment } from './fast-kica.js';
import { fastICAExperiment } from './fastica.js';
import type { Estimate, Experiments } from './figures.js';
import { fileExperiments } from './files.js';
import { kernelICAExperiment } from './kernel-ica.js';
import { classificationExperiments } from './classification/index.js';
import { ratioExperiments } from './ratio/index.js';
import { neuralExperiments } from './neural/index.js';
import { hasData } from './real-data.js';
import { dependentExperiments } from './dependent/index.js';
import { robustExperiments } from './robust/index.js';
import { partsExperiments } from './parts/index.js';
import { audioExperiments } from './audio/index.js';
import { separateExperiment } from './separate.js';
import { shiftExperiments } from './shift/index.js';
import { troublesExperiment } from './troubles.js';

const bySubject: readonly Experiments[] = [
  {
    separate: { run: separateExperiment },
    'kernel-ica': { run: kernelICAExperiment },
    'fast-kica': { run: fastKICAExperiment },
    fastica: { run: fastICAExperiment },
    troubles: { run: troublesExperiment },
  },
  artifactExperiments,
  dependenceExperiments,
  dependentExperiments,
  robustExperiments,
  partsExperiments,
  audioExperiments,
  ratioExperiments,
  fileExperiments,
  shiftExperiments,
  changesExperiments,
  neuralExperiments,
  clusteringExperiments,
  classificationExperiments,
];
const experiments = new Map(bySubject.flatMap((subject) => Object.entries(subject)));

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

for (const [name, { run, needs, onRequest }] of experiments) {
  if (asked.length > 0 ? !asked.includes(name) : onRequest) continue;
  const absent = needs?.find((folder) => !hasData(folder));
  if (absent !== undefined) {
    console.error(`\nSkipped ${name}: the folder ${absent} is absent. docs/data.md says where it comes from.`);
    if (asked.length > 0) process.exitCode = 1;
    continue;
  }
  console.log(`\n## ${name}\n\n| Case | Mercer | Reference | Bar |\n|---|---|---|---|`);
  for (const { what, ours, published = '', bar } of run()) {
    console.log(
      `| ${what} | ${format(ours)} | ${String(published)} | ${bar ? `${bar.text}: ${bar.met ? 'met' : '**missed**'}` : ''} |`,
    );
    if (bar?.met === false) process.exitCode = 1;
  }
}
