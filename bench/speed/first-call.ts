// Times a process's first call and measures its peak memory. Usage: first-call.ts estimator rows components

import { fastICA, fastKICA } from '../../src/index.js';
import { changesCalls } from './changes.js';
import { clusteringCalls } from './clustering.js';
import { dependenceCalls } from './dependence.js';
import type { FirstCalls } from './measure.js';
import { classificationCalls } from './classification.js';
import { ratioCalls } from './ratio.js';
import { shiftCalls } from './shift.js';
import { dependentCalls } from './dependent.js';
import { robustCalls } from './robust.js';
import { partsCalls } from './parts.js';
import { audioCalls } from './audio.js';
import { neuralCalls } from './neural.js';
import { mixedSignals } from './signals.js';
import { taskCalls } from './tasks.js';

const estimators: FirstCalls = {
  fastICA: (X) => () => fastICA(X),
  fastKICA: (X) => () => fastKICA(X),
  ...dependentCalls,
  ...robustCalls,
  ...partsCalls,
  ...audioCalls,
  ...dependenceCalls,
  ...ratioCalls,
  ...shiftCalls,
  ...changesCalls,
  ...neuralCalls,
  ...clusteringCalls,
  ...classificationCalls,
  ...taskCalls,
};

const [name, rows, components] = process.argv.slice(2);
const { data } = mixedSignals(Number(rows), Number(components));
const call = estimators[name](data);
globalThis.gc?.();
const before = process.memoryUsage.rss();
const started = performance.now();
call();
const milliseconds = performance.now() - started;
console.log(JSON.stringify({ milliseconds, extraBytes: 1024 * process.resourceUsage().maxRSS - before }));
