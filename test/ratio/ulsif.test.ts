import { describe, expect, it } from 'vitest';
import { scope } from '../../bindings/workspace.js';
import { ratioLoss, ulsif } from '../../src/index.js';
import { fitLeastSquares } from '../../src/ratio/ulsif/fit.js';
import {
  expectClose,
  expectError,
  gaussian,
  list,
  mapped,
  mean,
  rotation,
  times,
  toBlock,
  total,
  transposed,
  warningCodes,
} from '../support/plain.js';

const column = (values) => values.map((value) => [value]);
const numerator = mapped(gaussian(14, 2, 1), (v) => 0.7 * v + 0.3);
const denominator = gaussian(19, 2, 2);
const centres = gaussian(6, 2, 3);
const FIXED = { centres, bandwidth: 1.1, regularization: 0.05, caution: 0 };

/** Rows are left out in pairs, and `ulsif` shuffles them first. This keeps their order. */
const fitInOrder = (p, q, { centres: at, bandwidth, regularization, alpha, clip }) =>
  scope(() => {
    const [top, bottom, points] = [p, q, at].map((rows) => toBlock(transposed(rows)));
    const grid = { centres: points, bandwidths: [bandwidth], ridges: [regularization], alpha, clip };
    return fitLeastSquares('ulsif', { numerator: top, denominator: bottom }, grid, () => {}, undefined, 0);
  });

describe('ulsif', () => {
  it.each([
    [0, [1.1348701397, 0.5636731425, 0.4157534956], 1.504173919, 0.0917754228],
    [0.5, [0.7098451, 0.5195900051, 0.4632973463], 1.231136867, -0.40749733],
  ])('gives the figures of a small case worked out apart, for α = %f', (alpha, coefficients, atOne, loss) => {
    const [p, q] = [column([0, 1, 2]), column([0.5, 1.5, 2.5, 4])];
    const options = { alpha, centres: p, bandwidth: 1, regularization: 0.1, clip: 'coefficients' };
    const model = ulsif({ numerator: p, denominator: q }, options);
    expectClose(model.form.coefficients, coefficients, 1e-9);
    expectClose([model.ratio([[1]])[0], fitInOrder(p, q, options).heldOutLoss], [atOne, loss], 1e-9);
  });

  it.each(['output', 'coefficients'].flatMap((clip) => [0, 0.3].map((alpha) => ({ clip, alpha }))))(
    'leaves out one row as a refit does: %o',
    (variant) => {
      const options = { ...FIXED, ...variant };
      for (const samples of [
        [numerator, denominator],
        [denominator, numerator],
      ]) {
        const losses = list(14, (i) => {
          const [p, q] = samples.map((rows) => rows.filter((_, k) => k !== i));
          const held = { numerator: [samples[0][i]], denominator: [samples[1][i]] };
          return ratioLoss(ulsif({ numerator: p, denominator: q }, options), held);
        });
        expectClose(fitInOrder(...samples, options).heldOutLoss, mean(losses), 1e-10);
      }
    },
  );

  it('has two divergences that differ by the penalty, when nothing is clipped', () => {
    const model = ulsif({ numerator, denominator }, { ...FIXED, regularization: 8 });
    const { coefficients } = model.form;
    expect(Math.min(...coefficients)).toBeGreaterThan(0);
    expectClose(model.divergence - model.simpleDivergence, 4 * total(Array.from(coefficients, (c) => c * c)));
    expectClose(model.divergence, -ratioLoss(model, { numerator, denominator }) - 0.5);
  });

  it('tends to b/(b + λ) as the kernels flatten', () => {
    const model = ulsif({ numerator, denominator }, { ...FIXED, bandwidth: 1e7, regularization: 0.5 });
    expectClose(
      model.ratio(centres),
      list(6, () => 6 / 6.5),
      1e-9,
    );
  });

  it('fits at α = ½ the plain ratio to both samples together', () => {
    const other = denominator.slice(0, 14);
    expectClose(
      ulsif({ numerator, denominator: other }, { ...FIXED, alpha: 0.5 }).ratio(centres),
      ulsif({ numerator, denominator: [...numerator, ...other] }, FIXED).ratio(centres),
      1e-10,
    );
  });

  it('tunes to the same ratio after a shift, a rotation and a change of unit', () => {
    const move = (rows) => mapped(times(rows, rotation(0.7)), (v, _, j) => 250 * v + 1000 * j);
    const [plain, moved] = [(rows) => rows, move].map((change) =>
      ulsif({ numerator: change(numerator), denominator: change(denominator) }, { standardize: false }).ratio(
        change(centres),
      ),
    );
    expectClose(moved, plain, 1e-8);
  });

  it('recovers the relative ratio of two Gaussians', () => {
    const samples = { numerator: gaussian(1500, 1, 4), denominator: mapped(gaussian(1500, 1, 5), (v) => v + 1) };
    const at = [-1, 0, 0.5, 1, 2];
    const truth = at.map((x) => 1 / (0.5 + 0.5 * Math.exp(x - 0.5)));
    for (const folds of [undefined, 5])
      expectClose(ulsif(samples, { alpha: 0.5, folds }).ratio(column(at)), truth, 0.15);
  });

  it('matches named columns by name', () => {
    const named = (rows) => rows.map(([a, b]) => ({ a, b }));
    const swapped = (rows) => rows.map(([a, b]) => ({ b, a }));
    expect(ulsif({ numerator: named(numerator), denominator: swapped(denominator) }).ratio(swapped(centres))).toEqual(
      ulsif({ numerator, denominator }).ratio(centres),
    );
  });

  it('warns when the best candidate is at the edge of your own', () => {
    expect(
      warningCodes(ulsif({ numerator, denominator }, { bandwidth: [0.01, 0.02, 0.04], regularization: 0.1 })),
    ).toContain('grid-edge');
  });

  it('says how to pass the samples', () => {
    expectError(() => ulsif(numerator, denominator), 'invalid-option');
    expectError(() => ulsif(numerator), 'invalid-input', /by name: ulsif\(\{ numerator, denominator \}/);
    expectError(() => ulsif({ numerator, denominater: denominator }), 'invalid-input', /Did you mean "denominator"/);
    expectError(
      () => ulsif({ numerator, denominator: gaussian(9, 3) }),
      'invalid-input',
      /3 columns, but numerator has 2/,
    );
  });
});

describe('ratioLoss', () => {
  it('is −½ for a ratio of 1, whatever α', () => {
    const flat = { ratio: (X) => new Float64Array(X.length).fill(1) };
    for (const alpha of [0, 0.4]) expectClose(ratioLoss(flat, { numerator, denominator }, { alpha }), -0.5);
  });

  it('refuses what has no ratio', () => {
    expectError(() => ratioLoss({}, { numerator, denominator }), 'invalid-model', /has ratio\(X\)/);
  });
});
