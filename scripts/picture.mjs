// Draws the README's picture: what the built command makes of a simulated recording.

import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';

/** @type {unknown} */
const built = await import(pathToFileURL(resolve('dist/esm/src/datasets/index.js')).href);
const { simulatedRecording } = /** @type {typeof import('../src/datasets/index.js')} */ (built);

const rows = simulatedRecording({ rows: 600 }).data.toArray();
mkdirSync('build', { recursive: true });
writeFileSync('build/recording.csv', ['sensor 1,sensor 2,sensor 3,sensor 4', ...rows].join('\n'));
const command = [
  resolve('dist/esm/src/cli/main.js'),
  'separate',
  'recording.csv',
  '--plot',
  resolve('docs/sources.svg'),
];
execFileSync(process.execPath, command, { cwd: 'build', stdio: 'inherit' });
