import { describe, expect, it } from 'vitest';
import { auc } from '../../src/datasets/index.js';
import { loadModel, neuralRatio, saveModel } from '../../src/index.js';
import { parametersOf } from '../../src/neural/stored.js';
import { makeLoss } from '../../src/ratio/neural/losses.js';
import { inPlainWorkspace } from '../support/hostile-workspace.js';
import { ACTIVATE, plainForward } from '../support/plain-network.js';
import { expectClose, expectError, gaussian, grid, list, mapped, mean, warningCodes } from '../support/plain.js';

const fit = (samples, options) => inPlainWorkspace(() => neuralRatio(samples, options));
const shifted = (rows, cols, shift, seed) =>
  mapped(gaussian(rows, cols, seed), (value, _, j) => value + (j === 0 ? shift : 0));
const SMALL = { numerator: shifted(200, 2, 1, 1), denominator: shifted(200, 2, 0, 2) };
const BRIEF = { holdOut: 0, maxIterations: 20 };
/** The logistic loss. */
const CUSTOM = {
  f: (r) => r * Math.log(r) - (1 + r) * Math.log1p(r),
  derivative: (r) => Math.log(r / (1 + r)),
  secondDerivative: (r) => 1 / r / (1 + r),
};
const LOSSES = ['kliep', 'ulsif', 'basu', CUSTOM];
const Z = [-20, -3, 0, 0.7, 9];

describe.each(LOSSES)('the loss %o', (choice) => {
  const loss = makeLoss(choice, 0.3);

  it('has the slopes of finite differences, and is finite where softplus underflows', () => {
    for (const side of [true, false]) {
      for (const z of Z)
        expect(loss(z, side)[1]).toBeCloseTo((loss(z + 1e-5, side)[0] - loss(z - 1e-5, side)[0]) / 2e-5, 6);
      expect([...loss(-1e4, side), ...loss(1e4, side)].every(Number.isFinite)).toBe(true);
    }
  });

  it('takes a lone bias to ln(e − 1)', () => {
    const network = [{ type: 'dense', units: 1, activation: 'linear', biases: [-1] }];
    const model = fit(
      { numerator: [3, 3], denominator: [3, 3] },
      { loss: choice, network, optimizer: 'sgd', learningRate: 0.5, weightDecay: 0, holdOut: 0, maxIterations: 400 },
    );
    expect(parametersOf(model.network)[1]).toBeCloseTo(0.5413248546, 4);
  });

  it('gives the ratio of the frequencies of a category', () => {
    const samples = { numerator: [...'aaaaaabbbc'], denominator: [...'ccbbbbaacc'] };
    const model = fit(samples, {
      loss: choice,
      network: [],
      optimizer: 'sgd',
      learningRate: 0.5,
      momentum: 0.9,
      weightDecay: 0,
      holdOut: 0,
      maxIterations: 2000,
    });
    expectClose([model.ratio([...'abc'])], [[3, 0.75, 0.25]], 2e-3);
  });
});

it("has uLSIF's slopes at Basu's power 1, and KLIEP's as the power falls to 0", () => {
  const slopes = (...choice) => [true, false].map((side) => Z.map((z) => makeLoss(...choice)(z, side)[1]));
  expectClose(slopes('basu', 1), slopes('ulsif', 0));
  expectClose(slopes('basu', 1e-9), slopes('kliep', 0), 1e-7);
  expectClose(slopes('basu', 0), slopes('kliep', 0), 0);
});

it("has KLIEP's value less 1 at a power of Basu's that is below the rounding of 1", () => {
  const values = (...choice) => Z.map((z) => makeLoss(...choice)(z, true)[0] + makeLoss(...choice)(z, false)[0]);
  expectClose(
    values('basu', 1e-20),
    values('kliep', 0).map((value) => value - 1),
  );
});

it('finds the ratio of two Gaussians with its defaults, in any units', () => {
  const samples = { numerator: shifted(1000, 3, 1, 1), denominator: shifted(1000, 3, 0, 2) };
  const model = fit(samples);
  const queries = shifted(300, 3, 0.5, 3);
  expect(mean([...model.logRatio(queries)].map((value, i) => Math.abs(value - queries[i][0] + 0.5)))).toBeLessThan(
    0.25,
  );
  expect(model.diagnostics).toMatchObject({ converged: true, warnings: [] });
  const change = (X) => X.map(([a, b, c]) => [1e9 + a, 1e-6 * b, 1e6 * c]);
  const other = fit({ numerator: change(samples.numerator), denominator: change(samples.denominator) });
  expectClose([other.logRatio(change(queries))], [model.logRatio(queries)], 0.05);
});

it('stays near 1 for the same sample twice, where training to the end overfits two samples of one law', () => {
  const [X, Y] = [1, 2].map((seed) => gaussian(100, 8, seed));
  const spread = (model) => mean([...model.logRatio(X)].map(Math.abs));
  expect(spread(fit({ numerator: X, denominator: X }))).toBeLessThan(0.1);
  expect(spread(fit({ numerator: X, denominator: Y }))).toBeLessThan(0.2);
  expect(spread(fit({ numerator: X, denominator: Y }, { holdOut: 0, maxIterations: 1000 }))).toBeGreaterThan(0.5);
});

it.each([{}, { network: 'vgg', width: 1 / 16 }])(
  'tells upright bars from flat ones anywhere in an image: %o',
  (options) => {
    const bars = (rows, isFlat, seed) =>
      mapped(
        gaussian(rows, 36, seed),
        (value, i, j) => value / 5 + Number((isFlat(i) ? Math.floor(j / 6) : j % 6) === i % 6),
      );
    const isFlat = (i) => i >= 60;
    const denominator = bars(120, isFlat, 2);
    const model = fit(
      { numerator: bars(120, () => false, 1), denominator },
      { shape: [6, 6], batchSize: 16, maxIterations: 200, ...options },
    );
    expect(auc(model.logRatio(denominator), list(120, isFlat))).toBeLessThan(0.05);
  },
);

it("builds the papers' networks, with their counts of weights", () => {
  const images = (side) => ({ numerator: gaussian(2, side * side, 1), denominator: gaussian(2, side * side, 2) });
  const weights = (options) =>
    parametersOf(fit(images(32), { shape: [32, 32], holdOut: 0, maxIterations: 1, ...options }).network).length;
  expect(weights({})).toBe(2497);
  const convolutions = [1, 8, 16, 32, 32, 64, 64, 64, 64].reduce(
    (sum, filters, k, all) => sum + (k && filters * (9 * all[k - 1] + 1)),
    0,
  );
  expect(weights({ network: 'vgg' })).toBe(convolutions + 512 * 65 + 512 * 513 + 513);
});

it('predicts without dropout, as its saved weights say, with the same bits in any company', () => {
  const model = neuralRatio(SMALL, { ...BRIEF, dropout: 0.5, standardize: false, learningRate: 0.02 });
  const X = gaussian(300, 2, 3);
  const ratios = model.ratio(X);
  expectClose(
    [ratios],
    [X.map((row) => ACTIVATE.softplus(plainForward(model.network, [...parametersOf(model.network)], row)[0]))],
    1e-5,
  );
  expect([0, 7, 299].map((i) => model.ratio([X[i]])[0])).toEqual([0, 7, 299].map((i) => ratios[i]));
  expect(
    [
      ...model.logRatio([
        [-1e6, 0],
        [1e6, 1e6],
      ]),
    ].every(Number.isFinite),
  ).toBe(true);
  expectError(() => model.ratio([[1e300, 0]]), 'invalid-input', /Rescale/);
  expect(neuralRatio(SMALL, { ...BRIEF, seed: 1 }).network).not.toEqual(neuralRatio(SMALL, BRIEF).network);
});

it('goes on from a saved model or from given weights, and leaves frozen layers alone', () => {
  const start = loadModel(saveModel(fit(SMALL, { ...BRIEF, hidden: [4, 3] })));
  const [before, after] = [start, fit(SMALL, { ...BRIEF, start, frozen: 1 })].map(({ network }) => [
    ...parametersOf(network),
  ]);
  expect(after.slice(0, 12)).toEqual(before.slice(0, 12));
  expect(after.slice(12, 27)).not.toEqual(before.slice(12, 27));
  expectClose([after], [before], 0.05);
  const network = [{ type: 'dense', units: 2, weights: [1, 2, 3, 4], biases: [5, 6] }];
  expect([...parametersOf(fit(SMALL, { ...BRIEF, network, frozen: 1 }).network).slice(0, 6)]).toEqual([
    1, 2, 3, 4, 5, 6,
  ]);
});

it('matches columns by name, mixes categories with numbers, and takes a level that it never saw', () => {
  const numerator = SMALL.numerator.map(([x], i) => ({ x, kind: i % 10 ? 'a' : 'b' }));
  const denominator = SMALL.denominator.map(([x], i) => ({ kind: i % 10 ? 'b' : 'a', x }));
  const model = fit({ numerator, denominator });
  const [a, unseen, b] = model.ratio(['a', 'new', 'b'].map((kind) => ({ kind, extra: 1, x: 0.5 })));
  expect([a > 3, a > unseen, unseen > b, b < 1 / 3]).toEqual([true, true, true, true]);
  expectError(() => model.ratio([{ x: 'far', kind: 'a' }]), 'invalid-input', /"far" in column 0/);
});

it('reads bytes as it reads numbers, and saves about 5.3 characters for each weight', () => {
  const [numerator, denominator] = [0, 1].map((k) => grid(30, 100, (i, j) => (i * j * (k + 7)) % 256));
  const bytes = (X) => ({ data: Uint8Array.from(X.flat()), rows: 30, cols: 100 });
  const model = fit({ numerator, denominator }, BRIEF);
  expect(fit({ numerator: bytes(numerator), denominator: bytes(denominator) }, BRIEF)).toEqual(model);
  expect(saveModel(model).length).toBeLessThan(6.5 * parametersOf(model.network).length);
});

it('ends with an error that names the rate when the loss stops being finite', () => {
  expectError(
    () => fit(SMALL, { loss: 'ulsif', optimizer: 'sgd', learningRate: 1e12 }),
    'invalid-option',
    /stopped being finite at step \d+, with a learningRate of 1000000000000\. Lower it/,
  );
  expectError(
    () => fit(SMALL, { learningRate: 1e300, holdOut: 0, maxIterations: 1 }),
    'invalid-option',
    /learningRate/,
  );
});

it('warns of a handful of rows, and of samples that do not overlap', () => {
  expect(warningCodes(fit({ numerator: [1, 2, 3], denominator: [2, 3, 4] }))).toContain('few-rows');
  expect(warningCodes(fit({ ...SMALL, numerator: shifted(200, 2, 30, 1) }, { maxIterations: 500 }))).toContain(
    'unnormalized',
  );
});

it.each([
  ['invalid-option', /needs to know the images/, { network: 'cnn' }],
  ['invalid-input', /2 columns, but an image of shape 3 × 3 × 1 has 9/, { shape: [3, 3] }],
  [
    'invalid-option',
    /network\[0\] has no setting "unit". Did you mean "units"/,
    { network: [{ type: 'dense', unit: 3 }] },
  ],
  ['invalid-option', /network\[0\] must have a type among/, { network: [{ type: 'constructor' }] }],
  ['invalid-option', /network\[1\] must have a rate/, { network: [{ type: 'dropout' }, { type: 'dropout', rate: 1 }] }],
  [
    'invalid-option',
    /larger than its input of 1 × 2 × 1/,
    { shape: [1, 2], network: [{ type: 'convolution', filters: 1 }] },
  ],
  [
    'invalid-option',
    /weights a flat array of 2 finite numbers/,
    { network: [{ type: 'dense', units: 1, weights: [1, NaN] }] },
  ],
  ['invalid-option', /width does not apply to the network 'mlp'/, { width: 2 }],
  ['invalid-option', /frozen is 2, but the network has 2 layers/, { frozen: 2 }],
  ['invalid-option', /strictly convex/, { loss: { ...CUSTOM, secondDerivative: () => -1 } }],
  ['invalid-option', /Add loss: 'basu'/, { power: 0.2 }],
  ['too-large', /narrower network/, { hidden: [1e6, 1e6] }],
])('refuses with %s: %s', (code, message, options) => {
  expectError(() => neuralRatio(SMALL, options), code, message);
});

it('refuses samples that are unnamed or do not match', () => {
  expectError(() => neuralRatio(SMALL.numerator), 'invalid-input', /by name/);
  expectError(
    () => neuralRatio({ ...SMALL, denominator: gaussian(9, 3) }),
    'invalid-input',
    /3 columns, but numerator has 2/,
  );
  expectError(
    () => neuralRatio({ numerator: [1e60, 2], denominator: [1, 2] }, { standardize: false }),
    'invalid-input',
    /32-bit/,
  );
});
