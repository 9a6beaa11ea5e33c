import { spawnSync } from 'node:child_process';
import { expect, it } from 'vitest';
import { simulatedRecording } from '../../src/datasets/index.js';
import { separate } from '../../src/index.js';
import { ROOT } from '../support/command.js';
import { inPlainWorkspace } from '../support/hostile-workspace.js';

const ROWS = simulatedRecording({ rows: 3501 }).data.toArray();
const lines = (rows) => rows.map((row) => `${JSON.stringify(row)}\n`).join('');
const stream = (input) => spawnSync(process.execPath, ['examples/stream.js'], { cwd: ROOT, input, encoding: 'utf8' });

it.each([3501, 700])('fits on the first rows of %i, and gives the bits of one transform of them all', (count) => {
  const rows = ROWS.slice(0, count);
  // The script runs in the users' workspace, whose layout may order a fit's sums differently.
  const { model } = inPlainWorkspace(() => separate(rows.slice(0, 2000)));
  const expected = model.transform(rows).toArray();
  expect(stream(lines(rows))).toMatchObject({ status: 0, stdout: lines(expected) });
});

it.each([
  [/^Line 2601 is not a JSON array of 4 numbers/, `${lines(ROWS.slice(0, 2600))}[1,2]\n`],
  [/^Line 1 is not a JSON array of numbers/, 'a,b\n1,2\n'],
  [/^The input is empty/, '\n'],
])('stops with a message: %s', (message, input) => {
  expect(stream(input)).toMatchObject({ status: 1, stderr: expect.stringMatching(message) });
});
