// A Worker that adapts a meta-learned ratio to the posted rows. It holds no training code.

import { loadModel } from 'mercer';
import saved from './meta-model.json';

const model = loadModel(JSON.stringify(saved), 'meta-ratio');

export default {
  async fetch(request) {
    const { reference, rows } = await request.json();
    const samples = { numerator: reference, denominator: rows };
    return Response.json({
      ...model.compare(samples),
      ratios: [...model.adapt(samples).ratio(rows)],
      scores: [...model.outlierScores(rows, { reference })],
    });
  },
};
