// Times a process's first call and measures its peak memory. Usage: first-call.ts estimator rows components

import { fastICA, fastKICA, learnGraph, type Matrix, testIndependence } from '../../src/index.js';
import { mixedSignals } from './signals.js';

const estimators: Readonly<Record<string, (X: Matrix) => unknown>> = {
  fastICA,
  fastKICA,
  learnGraph,
  testIndependence: (X) => testIndependence(X.column(0), X.column(1)),
};

const [name, rows, components] = process.argv.slice(2);
const { data } = mixedSignals(Number(rows), Number(components));
globalThis.gc?.();
const before = process.memoryUsage.rss();
const started = performance.now();
estimators[name](data);
const milliseconds = performance.now() - started;
console.log(JSON.stringify({ milliseconds, extraBytes: 1024 * process.resourceUsage().maxRSS - before }));
