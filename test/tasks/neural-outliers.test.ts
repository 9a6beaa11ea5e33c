import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { auc } from '../../src/datasets/index.js';
import { loadModel, neuralRatio, saveModel, scoreOutliers, ulsif } from '../../src/index.js';
import { mercer, scratchFolder } from '../support/command.js';
import { inPlainWorkspace } from '../support/hostile-workspace.js';
import { expectError, gaussian, list, mapped, mean } from '../support/plain.js';

const score = (X, options) => inPlainWorkspace(() => scoreOutliers(X, options));
const isOutlier = (i) => i % 5 === 0;
const REFERENCE = gaussian(500, 3, 1);
const INSPECTED = mapped(gaussian(300, 3, 2), (value, i, j) => value + (isOutlier(i) && j === 0 ? 4 : 0));
const brief = (samples, options) => neuralRatio(samples, { ...options, hidden: [4], maxIterations: 20 });

it('finds planted outliers with neuralRatio itself, and holds the false-alarm rate on new rows', () => {
  const { scores, model, method } = score(INSPECTED, { reference: REFERENCE, method: neuralRatio });
  expect(method).toBe('neuralRatio');
  expect(auc(scores, list(300, isOutlier))).toBeGreaterThan(0.98);
  expect(model.score(INSPECTED)).toEqual(scores);
  const threshold = model.threshold(0.1);
  // The threshold rests on 100 rows, so its rate has a deviation of 0.03.
  const rate = mean([...model.score(gaussian(2000, 3, 3))].map((value) => Number(value > threshold)));
  expect(Math.abs(rate - 0.1)).toBeLessThan(0.075);
});

it('is a method of the command too', () => {
  const folder = scratchFolder();
  for (const [name, rows] of Object.entries({ 'new.csv': INSPECTED, 'clean.csv': REFERENCE }))
    writeFileSync(join(folder, name), ['a,b,c', ...rows].join('\n'));
  const { stdout } = mercer(folder, 'outliers new.csv --reference clean.csv --method neuralRatio --json'.split(' '));
  expect(JSON.parse(stdout)).toMatchObject({
    method: 'neuralRatio',
    scores: [...score(INSPECTED, { reference: REFERENCE, method: neuralRatio }).scores],
  });
});

it("hands an estimator the task's options and the reference less a fifth, and scores by minus its log ratio", () => {
  const seen = {};
  const method = (samples, options) => Object.assign(seen, { samples, options, fit: brief(samples, options) }).fit;
  const { scores } = score(INSPECTED, { reference: REFERENCE, method, seed: 7, standardize: false });
  expect(seen.options).toEqual({ seed: 7, standardize: false });
  expect([seen.samples.numerator.rows, [...seen.samples.denominator.data]]).toEqual([400, INSPECTED.flat()]);
  expect(scores).toEqual(seen.fit.logRatio(INSPECTED).map((value) => -value));
});

it('gives the same scores for a function that calls ulsif as for its name', () => {
  const own = (samples) => ulsif(samples, { clip: 'coefficients' });
  const [byName, byFunction] = ['ulsif', own].map((method) =>
    score(INSPECTED.slice(0, 50), { reference: REFERENCE.slice(0, 50), method }),
  );
  expect(byFunction).toEqual(byName);
});

it.each([
  ['records', (x, kind, swap) => (swap ? { kind, x } : { x, kind })],
  ['plain rows', (x, kind) => [x, kind]],
])('takes categories in %s, and scores alike after saving', (_, row) => {
  const reference = REFERENCE.map(([x], i) => row(x, 'ab'[i % 2], false));
  const inspected = REFERENCE.map(([, x], i) => row(x, isOutlier(i) ? 'c' : 'ba'[i % 2], true));
  const { scores, model } = score(inspected, { reference, method: neuralRatio });
  expect(auc(scores, list(500, isOutlier))).toBeGreaterThan(0.99);
  const restored = loadModel(saveModel(model), 'outliers');
  expect(restored.score(inspected)).toEqual(scores);
  expect(restored.score([inspected[3]])[0]).toBe(scores[3]);
  expect(restored.threshold()).toBe(model.threshold());
  expect(saveModel(structuredClone(model))).toBe(saveModel(model));
});

const records = (X) => X.slice(0, 30).map(([a, b]) => ({ a, b }));
const fitOn = (X) => () => brief({ numerator: X, denominator: X });

it.each([
  [/neuralRatio without quotes/, { method: 'neuralRatio' }],
  [/needs a reference/, { method: neuralRatio, reference: undefined }],
  [/returned undefined\. Return the model/, { method: () => undefined }],
  [/Return the model/, { method: (samples) => ({ ...brief(samples) }) }],
  [/other columns than the 2/, { method: fitOn(REFERENCE) }],
  [/other columns than the 2/, { method: fitOn(records(REFERENCE).map(({ a, b }) => ({ b, a }))) }],
])('refuses: %s', (message, options) => {
  expectError(
    () => score(records(INSPECTED), { reference: records(REFERENCE), ...options }),
    'invalid-option',
    message,
  );
});
