import { expect, it } from 'vitest';
import { gatherEntries, tally } from '../../bindings/indexed.js';
import { loadVector, scope } from '../../bindings/workspace.js';
import { gaussian, list, nested, toBlock } from '../support/plain.js';

it.each([...list(9, (i) => i + 1), 1024, 1025, 2500])('gathers and counts by %i indices as plain loops do', (n) => {
  const [x, rows, indices] = [gaussian(4, 7), [3, 0, 3], list(n, (i) => (i * i + 3) % 7)];
  scope(() => {
    expect(nested(gatherEntries(toBlock(x), loadVector(rows), loadVector(indices)))).toEqual(
      rows.map((i) => indices.map((j) => x[i][j])),
    );
    expect([...tally(loadVector(indices), 7).read()]).toEqual(list(7, (k) => indices.filter((j) => j === k).length));
  });
});
