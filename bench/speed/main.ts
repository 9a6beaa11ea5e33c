// `npm run bench [suite…]`: prints a Markdown table of our speed beside the peers', measured in the same run.

import { cpus } from 'node:os';
import { artifactsSuite } from './artifacts.js';
import { changesSuite } from './changes.js';
import { clusteringSuite } from './clustering.js';
import { dependenceSuite } from './dependence.js';
import { fastICASuite } from './fastica.js';
import { filesSuite } from './files.js';
import { kernelsSuite } from './kernels.js';
import { linalgSuite } from './linalg.js';
import type { Suite } from './measure.js';
import { neuralSuite } from './neural.js';
import { parallelSuite } from './parallel.js';
import { queueSuite } from './queue.js';
import { Python } from './peers.js';
import { classificationSuite } from './classification.js';
import { ratioSuite } from './ratio.js';
import { dependentSuite } from './dependent.js';
import { robustSuite } from './robust.js';
import { partsSuite } from './parts.js';
import { audioSuite } from './audio.js';
import { separateSuite } from './separate.js';
import { shiftSuite } from './shift.js';
import { startupSuite } from './startup.js';
import { growthSuite, tasksSuite } from './tasks.js';

const suites = new Map<string, Suite>([
  ['tasks', tasksSuite],
  ['growth', growthSuite],
  ['fastica', fastICASuite],
  ['linalg', linalgSuite],
  ['separate', separateSuite],
  ['artifacts', artifactsSuite],
  ['kernels', kernelsSuite],
  ['dependent', dependentSuite],
  ['robust', robustSuite],
  ['parts', partsSuite],
  ['audio', audioSuite],
  ['dependence', dependenceSuite],
  ['ratio', ratioSuite],
  ['shift', shiftSuite],
  ['changes', changesSuite],
  ['files', filesSuite],
  ['neural', neuralSuite],
  ['clustering', clusteringSuite],
  ['classification', classificationSuite],
  ['parallel', parallelSuite],
  ['queue', queueSuite],
  ['startup', startupSuite],
]);

const asked = process.argv.slice(2);
const unknown = asked.find((name) => !suites.has(name));
if (unknown !== undefined) {
  console.error(`There is no suite "${unknown}". The suites are ${[...suites.keys()].join(', ')}.`);
  process.exit(2);
}

const python = Python.start();
console.log(`${cpus()[0].model}, one thread; Node ${process.version}`);
console.log(python ? (await python.ask('describe')).version : 'scikit-learn is not installed; see docs/performance.md');
console.log('\n| Work | Mercer | Against | Result | Target |\n|---|---|---|---|---|');
for (const [name, suite] of suites) {
  if (asked.length > 0 && !asked.includes(name)) continue;
  for await (const { work, ours, against, result, target } of suite(python)) {
    const verdict =
      target === undefined
        ? ''
        : `${target.text}: ${target.met === undefined ? 'not measured' : target.met ? 'met' : '**missed**'}`;
    console.log(`| ${[work, ours, against, result, verdict].join(' | ')} |`);
  }
}
python?.stop();
