// Every fitted model can be saved, and comes back whole.

import { describe, expect, it } from 'vitest';
import { loadModel, saveModel } from '../../src/index.js';
import { CATALOG } from './catalog.js';

/** For each kind of model, a call of each of its methods. */
const OUTPUTS = {
  'linear-separation': (model, X) => [
    model.transform(X),
    model.inverseTransform(model.transform(X)),
    model.remove(X, [0]),
  ],
  projection: (model, X) => [model.transform(X)],
  regression: (model, X) => [model.predict(X)],
  alignment: (model, X) => [model.transform(X, 0)],
  graph: (model, X) => [model.markovBlanket(0), model.network && model.logLikelihood(X)],
};

/** Diagnostics do not tell, since a factorisation may have them too. */
function givesModel({ call, data }) {
  const result = call(data);
  return result.model !== undefined || result.kind !== undefined;
}

describe.each(CATALOG.filter(givesModel))('$title', ({ call, data }) => {
  const records = data.map((row) => Object.fromEntries(row.map((value, j) => [`c${j}`, value])));

  it.each([
    ['without names', data],
    ['with names', records],
  ])('saves and loads a model %s to the same fields and the same bits', (_, X) => {
    const result = call(X);
    const model = result.model ?? result;
    const text = saveModel(model);
    const loaded = loadModel(text);
    expect(loaded).toEqual(model);
    expect(Object.isFrozen(loaded)).toBe(true);
    expect(OUTPUTS[model.kind](loaded, X)).toStrictEqual(OUTPUTS[model.kind](model, X));
    expect(saveModel(loaded)).toBe(text);
  });
});
