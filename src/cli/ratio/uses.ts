import type { RatioKinds } from '../../models/saved/ratio.js';
import { asValues, type Uses } from '../model-use.js';

export const ratioUses: Uses<RatioKinds['kind']> = {
  ratio: (model) => ({ encoding: model.encoding, apply: (table) => asValues('ratio', 'ratios', model.ratio(table)) }),
  outliers: (model) => ({
    encoding: model.encoding,
    apply: (table) => asValues('score', 'scores', model.score(table)),
  }),
};
