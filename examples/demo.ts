// What `npm start` runs: unmixes a simulated recording, and compares the result with the known truth.

import { writeFileSync } from 'node:fs';
import { amariIndex, simulatedRecording } from '../src/datasets/index.js';
import { separate } from '../src/index.js';
import { multiply } from '../src/linalg/index.js';
import { plotSeparation } from '../src/plot/separation.js';

const PLOT = 'sources.svg';

const truth = simulatedRecording({ seed: 1 });
const started = performance.now();
const { sources, model, method } = separate(truth.data);
const milliseconds = performance.now() - started;

console.log(`Four simulated signals were blended into four sensors of ${String(truth.data.rows)} samples.`);
console.log(`${method} unmixed them in ${milliseconds.toFixed(0)} ms, start-up included.\n`);
// Both sides have zero mean and unit variance, so these sums are correlations times the rows.
const agreement = multiply(truth.sources, sources, { transposeA: true });
truth.sources.names?.forEach((name, i) => {
  const correlations = Array.from(agreement.row(i), (sum) => Math.abs(sum) / sources.rows);
  const best = Math.max(...correlations);
  console.log(
    `  ${name.padEnd(10)}  is source ${String(correlations.indexOf(best) + 1)}, correlation ${best.toFixed(4)}`,
  );
});
console.log(
  `\nAmari error: ${amariIndex(model.unmixing, truth.mixing).toFixed(4)} (0 is perfect; a random guess scores about 1.2).`,
);

const sensors = Array.from({ length: truth.data.cols }, (_, j) => ({
  name: `sensor ${String(j + 1)}`,
  values: truth.data.column(j),
}));
writeFileSync(PLOT, plotSeparation(`A simulated recording, separated by ${method}`, sensors, sources));
console.log(`Wrote ${PLOT}.`);
