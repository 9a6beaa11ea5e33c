// Training rows, and rows of the population that a model is meant for.

import type { Warning } from '../core/diagnostics.js';
import { count, describeValue } from '../core/errors.js';
import { describeVariable, type TableInput, type Variables } from '../core/variables.js';

export interface ShiftedSamples {
  readonly train: TableInput;
  readonly test: TableInput;
}

/** A warning for each column in which test rows have a category that no training row has. */
export function unseenCategories([train, test]: readonly [Variables, Variables]): Warning[] {
  return test.columns.flatMap(({ values, levels }, j) => {
    if (!levels) return [];
    const seen = new Set(train.columns[j].values);
    const unseen = values.filter((code) => !seen.has(code));
    if (unseen.length === 0) return [];
    const found = `In ${describeVariable(test, j)}, no training row shares the category of ${count(unseen.length, 'test row')}, such as ${describeValue(levels[unseen[0]])}`;
    return [
      {
        code: 'unseen-category',
        message: `${found}. No weights can stand in for those. Merge rare categories, or collect such rows.`,
      },
    ];
  });
}
