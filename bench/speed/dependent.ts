import { nonGaussianComponents, treeComponents, treeDensity } from '../../src/index.js';
import { firstCall, type FirstCalls, memoryRow, type Row, scalingRow } from './measure.js';

export const dependentCalls: FirstCalls = {
  treeComponents: (X) => () => treeComponents(X),
  'treeComponents by KGV': (X) => () => treeComponents(X, { contrast: 'kgv' }),
  'treeComponents by cumulants': (X) => () => treeComponents(X, { contrast: 'cumulant' }),
  'treeComponents by spectra': (X) => () => treeComponents(X, { contrast: 'spectral' }),
  treeDensity: (X) => () => treeDensity(X),
  nonGaussianComponents: (X) => () => nonGaussianComponents(X, { components: 2 }),
  'nonGaussianComponents by IMAK': (X) => () => nonGaussianComponents(X, { components: 2, method: 'imak' }),
};

export async function* dependentSuite(): AsyncGenerator<Row> {
  for (const name of Object.keys(dependentCalls)) {
    const rows = 10_000;
    const work = `${name}, ${rows.toLocaleString('en-US')} × 3`;
    const [small, large] = [rows / 10, rows].map((some) => firstCall(name, some, 3));
    yield scalingRow(`${work}, first call`, large.milliseconds, small.milliseconds, 15);
    yield await Promise.resolve(memoryRow(work, large.extraBytes, 500));
  }
}
