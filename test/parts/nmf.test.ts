import { describe, expect, it } from 'vitest';
import { scope } from '../../bindings/workspace.js';
import { clippedSVD, nmf, projectiveNMF } from '../../src/index.js';
import { svd } from '../../src/linalg/index.js';
import { denseObservations } from '../../src/models/factorization/observations.js';
import { divergenceOf } from '../../src/separation/parts/nmf/options.js';
import {
  bestScale,
  entrywiseLoss,
  projectiveLoss,
  projectiveScheme,
} from '../../src/separation/parts/nmf/projective-rule.js';
import {
  expectClose,
  expectError,
  grid,
  list,
  mapped,
  nested,
  times,
  toBlock,
  total,
  transposed,
  warningCodes,
} from '../support/plain.js';
import { differences, largestRise, sumOfAll, uniform } from './support.js';

const DIVERGENCES = [
  'euclidean',
  'kullback-leibler',
  'hellinger',
  'pearson',
  'dual-pearson',
  { alpha: 3 },
  { kompass: 0.5 },
  { kompass: 1.5 },
  { kompass: 3 },
];

function termOf(divergence) {
  const named = {
    euclidean: (v, u) => (v - u) ** 2 / 2,
    'kullback-leibler': (v, u) => (v > 0 ? v * Math.log(v / u) : 0) - v + u,
    hellinger: (v, u) => 2 * (Math.sqrt(u) - Math.sqrt(v)) ** 2,
    pearson: (v, u) => (u - v) ** 2 / u / 2,
    'dual-pearson': (v, u) => (u - v) ** 2 / v / 2,
  };
  const { alpha: a, kompass: b } = divergence;
  if (a) return (v, u) => (v ** a * u ** (1 - a) - a * v + (a - 1) * u) / (a * (a - 1));
  if (b) return (v, u) => (v * (v ** (b - 1) - u ** (b - 1))) / (b * (b - 1)) + (u ** (b - 1) * (u - v)) / b;
  return named[divergence];
}
const lossOf = (divergence, X, U, mask) =>
  sumOfAll(mapped(U, (u, i, j) => (mask?.[i][j] === false ? 0 : termOf(divergence)(X[i][j], u))));
const fitOf = (model, X, options) => model.inverseTransform(model.transform(X, options));
const toSparse = (X) => {
  const rows = X.map((row) =>
    row.flatMap((value, j) =>
      value > 0
        ? [
            [j, value / 2],
            [j, value / 2],
          ]
        : [],
    ),
  );
  const indptr = list(X.length + 1, (i) => rows.slice(0, i).flat().length);
  return {
    rows: X.length,
    cols: X[0].length,
    indptr,
    indices: rows.flat().map(([j]) => j),
    values: rows.flat().map(([, value]) => value),
  };
};

const V = uniform(20, 12);
const BLOCKS = grid(3, 12, (k, j) => Number(j >> 2 === k) / 2);
const EXACT = times(uniform(20, 3, 2), BLOCKS);
const MASK = grid(20, 12, (i, j) => (i + 2 * j) % 7 > 0);
const HOLED = mapped(EXACT, (x, i, j) => (MASK[i][j] ? x : i % 2 ? NaN : null));
const PLAIN = { components: 3, accelerate: false, restarts: 0, start: 'random' };

describe.each(DIVERGENCES)('under %j', (divergence) => {
  it('the projective loss has its gradient and its best scale', () =>
    scope(() => {
      const [P, chosen] = [mapped(uniform(3, 12, 5), (x) => x / 3), divergenceOf(divergence)];
      const loss = projectiveLoss(denseObservations(toBlock(V), undefined, 1), chosen, true);
      const plain = (parts, lambda = 1) =>
        lossOf(
          divergence,
          V,
          mapped(times(V, transposed(parts), parts), (u) => lambda * u),
        );
      const at = loss.evaluate(toBlock(P));
      expect(loss.lossOf(at)).toBeCloseTo(plain(P), 9);
      const gradient = mapped(
        at.denominator,
        (x, k, j) => (x - at.numerator.get(k, j)) / (chosen.family === 'alpha' ? chosen.power : 1),
      );
      expectClose(
        gradient.flat(),
        differences(36, (step) => plain(mapped(P, (x, k, j) => x + step[12 * k + j]))),
        1e-6,
      );
      const { lambda, sums } = bestScale(chosen, at);
      expect(loss.lossOf(sums)).toBeCloseTo(plain(P, lambda), 9);
      expect(differences(1, ([step]) => plain(P, lambda + step))[0]).toBeCloseTo(0, 5);
    }));

  it.each([nmf, projectiveNMF])('%o descends at every step, and transforms to the loss that it reports', (method) => {
    const variant = method === nmf ? { method: 'multiplicative' } : {};
    // A step that rose would be taken back and end the run, so a full count of steps shows that none did.
    const { losses } = method(V, { ...PLAIN, ...variant, divergence, maxIterations: 30, tolerance: 1e-30 });
    expect([losses.length, largestRise(losses) < 0]).toEqual([30, true]);
    const model = method(V, { components: 3, divergence, restarts: 0, tolerance: 1e-4 });
    expect(lossOf(divergence, V, fitOf(model, V)) / model.loss).toBeCloseTo(1, method === nmf ? 2 : 9);
  });

  it('disjoint parts are a fixed point of the projective rule', () =>
    scope(() => {
      const parts = toBlock(BLOCKS);
      const loss = projectiveLoss(denseObservations(toBlock(EXACT), undefined, 1), divergenceOf(divergence), false);
      expect(projectiveScheme(loss, parts, { weight: 0, form: 'l1' }).step(() => undefined, 'plain')).toBeCloseTo(
        0,
        10,
      );
      expectClose(parts, BLOCKS);
    }));

  it.each([nmf, projectiveNMF])('%o fills in missing entries', (method) => {
    const model = method(HOLED, { components: 3, divergence, mask: true, restarts: 0, maxIterations: 500 });
    expectClose(fitOf(model, HOLED, { mask: true }), EXACT, 0.03);
  });
});

describe('projectiveNMF', () => {
  it('has one rule for b = 2 and the Euclidean loss, and one for a = 1 and b = 1', () =>
    scope(() => {
      const [data, P] = [denseObservations(toBlock(V), undefined, 1), toBlock(uniform(3, 12, 5))];
      const ratios = (loss) => {
        const { numerator, denominator } = loss.evaluate(P);
        return mapped(numerator, (x, k, j) => x / denominator.get(k, j));
      };
      expectClose(ratios(entrywiseLoss(data, divergenceOf())), ratios(projectiveLoss(data, divergenceOf(), false)));
      expectClose(...['alpha', 'kompass'].map((family) => ratios(entrywiseLoss(data, { family, power: 1 }))));
    }));

  it("takes the thesis's step", () => {
    const [start, C] = [
      uniform(3, 12, 5).map((row) => row.map((x) => x / Math.hypot(...row))),
      times(transposed(V), V),
    ];
    const trace = (a) => total(a.map((row, i) => row[i]));
    const [W, A] = [transposed(start), times(C, transposed(start))];
    const [first, second] = [times(W, start, A), times(A, start, W)];
    const next = mapped(W, (w, i, k) => (2 * w * A[i][k]) / (first[i][k] + second[i][k]));
    const G = times(transposed(next), C, next);
    const expected = mapped(transposed(next), (w) => w * Math.sqrt(trace(G) / trace(times(G, transposed(next), next))));
    const byFirst = (rows) => nested(rows).sort((a, b) => a[0] - b[0]);
    expectClose(byFirst(projectiveNMF(V, { start, restarts: 0, maxIterations: 1 }).parts), byFirst(expected));
  });

  it('finds the leading singular vector, and cannot beat the SVD', () => {
    const { values, v } = svd(V);
    const beyond = (rank) => total(values.slice(rank).map((value) => value ** 2)) / 2;
    const model = projectiveNMF(V, { ...PLAIN, components: 1, tolerance: 1e-15 });
    expectClose(model.parts.data, v.column(0).map(Math.abs), 1e-6);
    expect(model.loss).toBeCloseTo(beyond(1), 10);
    for (const method of [nmf, projectiveNMF])
      expect(method(V, { components: 3, restarts: 0 }).loss).toBeGreaterThan(beyond(3) - 1e-9);
  });

  it('ignores the scale and the order of the rows, and keeps the total under Kullback–Leibler', () => {
    const fit = (X, divergence) => projectiveNMF(X, { ...PLAIN, divergence, maxIterations: 30 });
    expectClose(fit(mapped(V, (x) => x * 3e-90).reverse()).parts, fit(V).parts, 1e-10);
    expect(sumOfAll(fitOf(fit(V, 'kullback-leibler'), V))).toBeCloseTo(sumOfAll(V), 9);
  });

  it('measures planted parts', () => {
    const { entropy, overlap, sparseness } = projectiveNMF(EXACT, { components: 3, restarts: 0 });
    expectClose([entropy, overlap, sparseness], [Math.log(4), 0, (Math.sqrt(12) - 2) / (Math.sqrt(12) - 1)], 0.01);
  });

  it.each(['l1', 'l2'])('ends where the loss with an %s penalty is stationary', (penalty) => {
    const X = mapped(V, (x) => 5 * x);
    const cost = (P) =>
      lossOf('euclidean', X, times(X, transposed(P), P)) +
      20 * sumOfAll(mapped(P, (p) => (penalty === 'l1' ? p : (p * p) / 2)));
    const { parts, loss } = projectiveNMF(X, {
      components: 2,
      regularization: 20,
      penalty,
      restarts: 0,
      tolerance: 1e-10,
    });
    expect(loss).toBeCloseTo(cost(parts), 8);
    const gradient = differences(24, (step) => cost(mapped(parts, (p, k, j) => p + step[12 * k + j])));
    expectClose(
      gradient.map((slope, k) => slope * parts.data[k]),
      list(24, () => 0),
      0.01,
    );
  });

  it.each(['dense', 'sparse', 'masked'])('clusters %s rows, and new rows alike', (form) => {
    const X = mapped(V, (x, i, j) => x / 3 + 2 * BLOCKS[i % 3][j]);
    const model = projectiveNMF(form === 'sparse' ? toSparse(X) : X, {
      clusters: 3,
      restarts: 0,
      tolerance: 1e-4,
      mask: form === 'masked' && MASK,
    });
    expect(new Set(model.labels).size).toBe(3);
    expect(model.labels).toEqual(list(20, (i) => model.labels[i % 3]));
    expectClose(model.transform(X), model.memberships, 0.08);
  });
});

describe('nmf', () => {
  it.each([
    ['coordinate', 0],
    ['multiplicative', 0],
    ['coordinate', 0.2],
    ['nnsc', 0.2],
  ])('%s with a penalty of %d ends at a stationary point', (method, regularization) => {
    const model = nmf(V, { components: 2, method, regularization, tolerance: 1e-12, maxIterations: 10_000 });
    const [H, P] = [model.transform(V), nested(model.parts)];
    const residual = mapped(times(H, P), (u, i, j) => u - V[i][j]);
    const zero = (a) =>
      expectClose(
        a,
        mapped(a, () => 0),
        1e-3,
      );
    zero(mapped(times(residual, transposed(P)), (slope, i, k) => Math.min(slope + regularization, H.get(i, k))));
    // On the unit sphere, the gradient may lie along the part.
    const slopes = times(transposed(H), residual);
    zero(mapped(slopes, (slope, k, j) => P[k][j] * (slope - P[k][j] * total(P[k].map((p, l) => p * slopes[k][l])))));
    expect(model.loss).toBeCloseTo(sumOfAll(mapped(residual, (r) => (r * r) / 2)) + regularization * sumOfAll(H), 6);
  });

  it.each(['coordinate', 'multiplicative', 'als', 'nnsc'])('%s moves the zeros of a start', (method) => {
    const start = grid(3, 12, (k, j) => Number(j === 4 * k));
    expectClose(fitOf(nmf(EXACT, { start, method }), EXACT), EXACT, 0.01);
  });

  it('takes a start of nothing but zeros, and keeps the best of its restarts', () => {
    expectClose(fitOf(nmf(EXACT, { start: grid(3, 12, () => 0) }), EXACT), EXACT, 1e-4);
    const loss = (restarts) => nmf(V, { ...PLAIN, maxIterations: 2, restarts }).loss;
    expect(loss(20)).toBeLessThan(loss(0));
  });

  it('fits large data in single precision, and finishes in double', () => {
    const X = times(
      mapped(uniform(250, 3), (x) => Math.max(0, x - 0.4)),
      mapped(uniform(3, 200, 2), (x) => Math.max(0, x - 0.4)),
    );
    expectClose(fitOf(nmf(X, { components: 3 }), X), X, 1e-5);
    const rough = nmf(X, { components: 2 });
    expect(lossOf('euclidean', X, fitOf(rough, X)) / rough.loss).toBeCloseTo(1, 4);
  });

  it('fits a row with gaps under a penalty as it would the row without those columns', () => {
    const model = nmf(V, { components: 1, regularization: 0.2 });
    const [seen, row] = [list(12).filter((j) => MASK[0][j]), V[0]];
    const best =
      (total(seen.map((j) => row[j] * model.parts.data[j])) - 0.2) / total(seen.map((j) => model.parts.data[j] ** 2));
    expectClose(model.transform([row], { mask: [MASK[0]] }), [[best]]);
  });

  it('fits data of low rank with parts to spare', () => {
    const X = times(uniform(20, 1), uniform(1, 12));
    for (const method of [nmf, projectiveNMF]) expectClose(fitOf(method(X, { components: 4 }), X), X, 1e-3);
    expect(warningCodes(nmf(V, { components: 2, regularization: 1e3 }))).toEqual(['unused-parts']);
  });
});

describe.each([nmf, projectiveNMF])('%o', (method) => {
  const fit = (X, options) => method(X, { components: 3, restarts: 0, maxIterations: 20, ...options });

  it.each(['euclidean', 'kullback-leibler'])(
    'gives sparse data with empty rows and columns the %s fit of dense data',
    (divergence) => {
      const X = mapped(V, (x, i, j) => (x > 0.5 && i !== 3 && j !== 5 ? x : 0));
      const [dense, sparse] = [X, toSparse(X)].map((form) => fit(form, { divergence }));
      expectClose(sparse.parts, dense.parts, 1e-7);
      expect(sparse.loss).toBeCloseTo(dense.loss, 7);
      expectClose(sparse.transform(toSparse(X)), dense.transform(X), 1e-5);
      expectClose(dense.transform(X).row(3), [0, 0, 0], 1e-10);
    },
  );

  it('pays no heed to what a mask hides, in any form', () => {
    const expected = fit(HOLED, { mask: true });
    const spoilt = mapped(EXACT, (x, i, j) => (MASK[i][j] ? x : -1e9));
    expect(fit(spoilt, { mask: MASK })).toEqual(expected);
    expect(fit({ data: Float64Array.from(HOLED.flat(), (x) => x ?? NaN), rows: 20, cols: 12 }, { mask: true })).toEqual(
      expected,
    );
    expect(
      fit(
        HOLED.map((row) => ({ ...row })),
        { mask: mapped(MASK, Number) },
      ).parts,
    ).toEqual(expected.parts);
    expect(expected.loss / lossOf('euclidean', EXACT, fitOf(expected, HOLED, { mask: true }), MASK)).toBeGreaterThan(
      0.99,
    );
  });

  it('names what is wrong', () => {
    const withEntry = (value) => mapped(V, (x, i, j) => (i === 4 && j === 7 ? value : x));
    expectError(() => fit(withEntry(-2)), 'invalid-input', /-2 at row 4, column 7 .* at least 0/);
    expectError(
      () => fit({ rows: 3, cols: 3, indptr: [0, 0, 1, 1], indices: [2], values: [-1] }),
      'invalid-input',
      /row 1, column 2/,
    );
    expectError(() => fit(V).transform(withEntry(-2)), 'invalid-input', /row 4, column 7/);
    expectError(
      () => fit(withEntry(0), { divergence: 'dual-pearson' }),
      'invalid-input',
      /row 4, column 7 .* infinite at 0/,
    );
    expectError(() => fit(mapped(V, () => 0)), 'degenerate-data', /rank 0/);
    expectError(() => fit(V, { components: 13 }), 'invalid-option', /at most 12/);
    expectError(() => method(V), 'invalid-option', /components is missing/);
    expectError(() => fit(V, { mask: MASK.slice(1) }), 'invalid-option', /20 × 12/);
    expectError(() => fit(V, { mask: grid(20, 12, (_, j) => j !== 2) }), 'degenerate-data', /column 2/);
    expectError(() => fit(V, { start: [[1, 2]] }), 'invalid-option', /3 × 12/);
    expectError(() => fit(V, { divergence: 'pearson', regularization: 1 }), 'invalid-option', /regularization needs/);
  });
});

it('clippedSVD keeps an exact fit, and never passes the rank', () => {
  expectClose(clippedSVD(EXACT, { components: 3 }).approximation, EXACT);
  const { approximation, rank } = clippedSVD(
    mapped(V, (x) => x ** 8),
    { components: 5 },
  );
  expect(Math.min(...approximation.data)).toBeGreaterThanOrEqual(0);
  expect(svd(approximation).values.filter((value) => value > 1e-9)).toHaveLength(rank);
  expect(rank).toBeLessThanOrEqual(5);
});
