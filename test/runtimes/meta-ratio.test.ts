import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { metaRatio, saveModel } from '../../src/index.js';
import { gaussian, list, mapped } from '../support/plain.js';
import { APP } from './support/reference.js';
import { serveWorker } from './support/workerd.js';

const around = (centre, rows, seed) => mapped(gaussian(rows, 2, seed), (value) => centre + value / 2);

it('trains in Node, and adapts inside a Worker to the same bits', async () => {
  const model = metaRatio(
    list(20, (k) => around(k / 5 - 2, 60, k)),
    { maxIterations: 200, episodes: 4 },
  );
  writeFileSync(join(APP, 'meta-model.json'), saveModel(model));
  const [reference, rows] = [around(-1, 6, 101), around(1, 6, 102)];
  const response = await fetch(await serveWorker('adapt.js'), {
    method: 'POST',
    body: JSON.stringify({ reference, rows }),
  });
  const answer = await response.json();
  const samples = { numerator: reference, denominator: rows };
  expect(answer).toEqual({
    ...model.compare(samples),
    ratios: [...model.adapt(samples).ratio(rows)],
    scores: [...model.outlierScores(rows, { reference })],
  });
  expect(answer.pValue).toBeLessThan(0.05);
});
