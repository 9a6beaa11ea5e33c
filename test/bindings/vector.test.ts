import { expect, it } from 'vitest';
import {
  addScaled,
  addToRows,
  dot,
  extremes,
  gatherColumns,
  multiplyEntries,
  shiftScale,
  sum,
} from '../../bindings/vector.js';
import { scope } from '../../bindings/workspace.js';
import { expectClose, gaussian, list, mapped, toBlock, total } from '../support/plain.js';

it.each(list(19, (i) => i + 1))('entrywise kernels match plain loops on rows of %i', (n) => {
  const [x, y] = [gaussian(3, n, 1), gaussian(3, n, 2)];
  scope(() => {
    expectClose(
      shiftScale(toBlock(x), 2, -3),
      mapped(x, (value) => (value + 2) * -3),
      0,
    );
    expectClose(
      addScaled(toBlock(y), 0.3, toBlock(x)),
      mapped(y, (value, i, j) => value + 0.3 * x[i][j]),
      0,
    );
    expectClose(
      addToRows(toBlock(y), -2, toBlock([x[0]])),
      mapped(y, (value, _, j) => value - 2 * x[0][j]),
      0,
    );
    expectClose(
      multiplyEntries(toBlock(x), toBlock(y)),
      mapped(x, (value, i, j) => value * y[i][j]),
      0,
    );
    expectClose(
      gatherColumns(toBlock(x), [n - 1, 0, 0]),
      x.map((row) => [row[n - 1], row[0], row[0]]),
      0,
    );
    expectClose(sum(toBlock(x)), total(x.flat()));
    expectClose(dot(toBlock(x), toBlock(y)), total(mapped(x, (value, i, j) => value * y[i][j]).flat()));
    for (let at = 0; at < n; at++) {
      const row = list(n, (j) => (j === at ? 9 : j === (at + 1) % n ? -9 : 0));
      expect(extremes(toBlock([row]))).toEqual({ least: Math.min(...row), greatest: 9 });
    }
  });
});
