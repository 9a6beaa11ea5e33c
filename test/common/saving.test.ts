// Every fitted model can be saved, and comes back whole.

import { describe, expect, it } from 'vitest';
import { loadModel, saveModel } from '../../src/index.js';
import { CATALOG, givesModel, OUTPUTS } from './catalog.js';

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
