// The claims of chapter 6 of Yuan's thesis, which gives no figures: projective NMF finds more local parts than NMF.

import { mkdirSync, writeFileSync } from 'node:fs';
import { range, sumOver } from '../../../src/core/lists.js';
import { tabulate } from '../../../src/core/matrix.js';
import { Random } from '../../../src/datasets/index.js';
import { Matrix, nmf, type NMFModel, projectiveNMF } from '../../../src/index.js';
import { figure } from '../../../src/plot/figure.js';
import { element, text } from '../../../src/plot/svg.js';
import { atLeast, atMost, type Estimate, exactly, type Figure, medianOf } from '../figures.js';
import { readRows } from '../real-data.js';

const PLOT = 'build/optdigits-parts.svg';

function relativeError(model: NMFModel, X: Matrix): number {
  const fit = model.inverseTransform(model.transform(X)).data;
  return Math.sqrt(sumOver(fit.length, (k) => (fit[k] - X.data[k]) ** 2) / sumOver(fit.length, (k) => X.data[k] ** 2));
}

function plantedParts(seed: number): Matrix {
  const random = new Random(seed, 1);
  const codes = tabulate(200, 4, () => 0.2 + random.uniform());
  return tabulate(200, 40, (i, j) => (codes.get(i, Math.floor(j / 10)) + 0.1 * random.uniform()) / Math.sqrt(10));
}

function purity(seed: number): number {
  const random = new Random(seed, 1);
  const X = tabulate(150, 30, (i, j) => Number(Math.floor(i / 50) === Math.floor(j / 10)) + 0.5 * random.uniform());
  const { labels } = projectiveNMF(X, { clusters: 3, seed });
  const agreeing = (label: number, truth: number): number =>
    sumOver(50, (i) => Number(labels[50 * truth + i] === label));
  return sumOver(3, (label) => Math.max(...range(3).map((truth) => agreeing(label, truth)))) / 150;
}

export function* plantedPartsExperiment(): Generator<Figure> {
  const measured = (fit: (X: Matrix, seed: number) => NMFModel): Estimate[] => {
    const runs = range(10).map((seed) => {
      const X = plantedParts(seed);
      const model = fit(X, seed);
      return [model.overlap, model.entropy, relativeError(model, X)];
    });
    return range(3).map((k) => medianOf(runs.map((run) => run[k])));
  };
  const [overlap, entropy, error] = measured((X, seed) => projectiveNMF(X, { components: 4, seed }));
  yield { what: 'projectiveNMF: overlap', ours: overlap, bar: atMost(overlap, 0.02) };
  yield { what: 'projectiveNMF: entropy', ours: entropy, bar: atMost(entropy, 2.35) };
  yield { what: 'projectiveNMF: relative error', ours: error, bar: atMost(error, 0.036) };
  const leeSeung = { method: 'multiplicative', start: 'random', accelerate: false, restarts: 2 } as const;
  for (const [name, options] of [
    ["Lee and Seung's NMF", leeSeung],
    ['nmf', {}],
  ] as const) {
    const plain = measured((X, seed) => nmf(X, { ...options, components: 4, seed }));
    yield { what: `${name}: overlap`, ours: plain[0], bar: options === leeSeung ? atLeast(plain[0], 0.5) : undefined };
    yield { what: `${name}: entropy`, ours: plain[1] };
    yield { what: `${name}: relative error`, ours: plain[2], bar: atMost(plain[2], 0.036) };
  }
  const least = exactly(Math.min(...range(20).map(purity)));
  yield { what: 'Clustering: least purity of 20', ours: least, bar: atLeast(least, 0.99) };
}

export function readDigits(): Matrix {
  const rows = readRows('uci/optdigits-train.csv').map((row) => row.map(Number));
  return Matrix.from(rows.map((row) => row.slice(0, 64)));
}

/** A line of 8 × 8 pictures for each model, each part scaled to its own darkest pixel. */
function plotParts(models: Record<string, NMFModel>, components: number): string {
  const [pixel, pitch, title] = [7, 64, 'Parts of handwritten digits'];
  const lines = Object.entries(models).flatMap(([name, { parts }], line) => {
    const top = 36 + 96 * line;
    const pictures = range(components).flatMap((k) => {
      const [part, left] = [parts.row(k), 16 + pitch * k];
      const pixels = Array.from(part, (value, j) =>
        element('rect', {
          x: left + pixel * (j % 8),
          y: top + pixel * (j >> 3),
          width: pixel,
          height: pixel,
          opacity: (value / Math.max(...part)).toFixed(2),
        }),
      );
      return [
        ...pixels,
        element('rect', { x: left, y: top, width: 8 * pixel, height: 8 * pixel, fill: 'none', stroke: 'silver' }),
      ];
    });
    return [text(name, { x: 16, y: top - 8 }), ...pictures];
  });
  const drawing = { width: 24 + pitch * components, height: 14 + 96 * Object.keys(models).length, parts: lines };
  return figure(title, drawing, { theme: 'light' });
}

export function* digitsExperiment(): Generator<Figure> {
  const [images, components] = [readDigits(), 16];
  const plain = nmf(images, { components });
  const models = {
    nmf: plain,
    'nmf, Kullback–Leibler': nmf(images, { components, divergence: 'kullback-leibler' }),
    projectiveNMF: projectiveNMF(images, { components }),
  };
  for (const [name, model] of Object.entries(models)) {
    for (const measure of ['entropy', 'overlap'] as const) {
      const bar = model.method === 'nmf' ? undefined : { text: "below nmf's", met: model[measure] < plain[measure] };
      yield { what: `${name}: ${measure}`, ours: exactly(model[measure]), bar };
    }
    yield { what: `${name}: relative error`, ours: exactly(relativeError(model, images)) };
  }
  mkdirSync('build', { recursive: true });
  writeFileSync(PLOT, plotParts(models, components));
  console.error(`The parts are drawn in ${PLOT}.`);
}
