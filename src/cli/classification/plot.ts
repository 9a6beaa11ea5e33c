// The picture of a classification.

import { isConstant, readVariables } from '../../core/variables.js';
import type { Column } from '../../io/table.js';
import type { Series } from '../../plot/axis.js';
import { isClass, plotScatter } from '../../plot/scatter.js';
import type { Classification } from '../../tasks/classify.js';
import { reduceDimension } from '../../tasks/reduce-dimension.js';
import { rowNumbers, scoreColumns } from '../scores.js';
import { plotCounts } from './uses.js';

const MOST_RINGED = 300;

/** One or two columns as they are, and more by their first principal components. */
function axesOf(columns: readonly Column[]): readonly Series[] {
  const varies = readVariables('X', { columns }).columns.map((column) => !isConstant(column));
  const varying = columns.filter((_, j) => varies[j]);
  const axes =
    varying.length > 2 ? scoreColumns(reduceDimension({ columns: varying }).projected, 'principal component') : varying;
  const rows = rowNumbers(columns[0].values.length);
  return axes.length >= 2 ? axes : [rows, axes.at(0) ?? columns[0]];
}

/** The rows by class, with the `known` ones ringed; or counts, if there are too many classes to colour. */
export function plotClasses(
  { method, classes, labels }: Classification,
  columns: readonly Column[],
  filled: Series,
  known: readonly number[],
): string {
  if (!isClass(filled))
    return plotCounts(
      `Rows in each class, by ${method}`,
      classes,
      classes.map((label) => labels.filter((other) => other === label).length),
    );
  const [x, y] = axesOf(columns);
  const ringed = known.length <= MOST_RINGED ? known : [];
  return plotScatter(
    `Classes by ${method}${ringed.length > 0 ? '. The ringed rows were labelled' : ''}`,
    x,
    y,
    filled,
    [],
    ringed,
  );
}
