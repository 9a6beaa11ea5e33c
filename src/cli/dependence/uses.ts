import { count, MercerError } from '../../core/errors.js';
import { asScores, asValues, type Uses } from '../model-use.js';

export const dependenceUses: Uses<'projection' | 'regression' | 'alignment' | 'graph'> = {
  projection: (model) => ({ encoding: model.map.encoding, apply: (table) => asScores(model.transform(table)) }),
  regression: (model) => ({
    encoding: model.map.encoding,
    apply: (table) => asValues('prediction', 'predictions', model.predict(table)),
  }),
  alignment(model, name, view) {
    if (view === undefined || view > model.maps.length) {
      const views = `${name} aligns ${count(model.maps.length, 'view')}`;
      throw new MercerError(
        'invalid-option',
        `${views}. Say which the file holds with --view, from 1 to ${String(model.maps.length)}.`,
      );
    }
    return { encoding: model.maps[view - 1].encoding, apply: (table) => asScores(model.transform(table, view - 1)) };
  },
  graph(model, name) {
    if (model.network === undefined)
      throw new MercerError(
        'invalid-model',
        `The graph in ${name} has no distributions to score rows by. Fit it again without --method undirected.`,
      );
    return {
      encoding: model.network.encoding,
      apply: (table) => asValues('log likelihood', 'logLikelihoods', model.logLikelihood(table)),
    };
  },
};
