import type { NeuralKinds } from '../../models/saved/neural.js';
import { asValues, type Uses } from '../model-use.js';

export const neuralUses: Uses<NeuralKinds['kind']> = {
  'neural-ratio': (model) => ({
    encoding: model.encoding,
    apply: (table) => asValues('ratio', 'ratios', model.ratio(table)),
  }),
};
