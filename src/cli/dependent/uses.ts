import { range } from '../../core/lists.js';
import { Matrix } from '../../core/matrix.js';
import type { DependentKinds } from '../../models/saved/dependent.js';
import { asValues, type Uses } from '../model-use.js';

export const dependentUses: Uses<DependentKinds['kind']> = {
  'tree-density': ({ names, mean, logDensity }) => ({
    encoding: { names, levels: range(mean.length).map(() => null) },
    apply: (table) => asValues('log density', 'logDensities', logDensity(table)),
  }),
};
