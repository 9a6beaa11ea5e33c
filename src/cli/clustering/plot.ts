import { isConstant, readVariables } from '../../core/variables.js';
import type { Series } from '../../plot/axis.js';
import { MOST_CLASSES, plotScatter } from '../../plot/scatter.js';
import { reduceDimension } from '../../tasks/reduce-dimension.js';
import { rowNumbers, scoreColumns } from '../scores.js';

/** Two columns as they are, one against its row, and more by their first principal components. */
function axesFor(columns: readonly Series[], rows: number): readonly Series[] {
  const read = readVariables('plot', { columns }).columns;
  const varied = columns.filter((_, j) => !isConstant(read[j]));
  const axes =
    varied.length > 2 ? scoreColumns(reduceDimension({ columns: varied }).projected, 'principal component') : varied;
  return axes.length > 1 ? axes : [rowNumbers(rows), axes.at(0) ?? columns[0]];
}

/** The smallest clusters share a colour when there are too few to go round. */
export function plotClusters(title: string, columns: readonly Series[], labels: readonly number[]): string {
  const [x, y] = axesFor(columns, labels.length);
  const last = MOST_CLASSES - 1;
  const crowded = labels.some((label) => label > last);
  const values = labels.map((label) => (crowded && label >= last ? `${String(last)} and up` : String(label)));
  return plotScatter(title, x, y, { name: 'cluster', values });
}
