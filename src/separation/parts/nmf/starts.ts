// Factors from which a nonnegative factorisation can start.

import type { Block } from '../../../../bindings/block.js';
import { clamp } from '../../../../bindings/entrywise.js';
import { singularValueDecomposition } from '../../../../bindings/factorizations.js';
import { multiply } from '../../../../bindings/products.js';
import { dot, extremes, normalizeMagnitude, scale } from '../../../../bindings/vector.js';
import { allocate, clone, load, scope } from '../../../../bindings/workspace.js';
import { MercerError, shapeOf } from '../../../core/errors.js';
import type { NumericTable } from '../../../core/input.js';
import type { Random } from '../../../core/random.js';
import { refuseEntry } from '../../../models/factorization/input.js';
import type { Observations } from '../../../models/factorization/observations.js';
import { normalizeRows, orthonormalizeRows } from '../../../numerics/orthogonal.js';

const OVERSAMPLING = 7;
/** A singular value below this share of the first is rounding. */
const NULL_SHARE = 1e-10;

export interface Factors {
  readonly codes: Block;
  readonly parts: Block;
}

/** Uniform entries, scaled so that the fit has the data's mean of 1. */
export function randomFactors({ rows, cols }: Observations, rank: number, random: Random): Factors {
  const [parts, codes] = [cols, rows].map((length) =>
    allocate(rank, length).fillWith(() => (2 * random.uniform()) / Math.sqrt(rank)),
  );
  return { codes, parts };
}

/**
 * Each singular pair cut down to its larger nonnegative half: Boutsidis and Gallopoulos, "SVD Based Initialization:
 * A Head Start for Nonnegative Matrix Factorization". A randomised SVD with one power step is exact enough.
 */
export function singularFactors(data: Observations, rank: number, random: Random): Factors {
  const [codes, parts] = [allocate(rank, data.rows), allocate(rank, data.cols)];
  scope(() => {
    const probes = allocate(Math.min(rank + OVERSAMPLING, data.rows, data.cols), data.cols).fillWith(
      () => random.sign() * random.uniform(),
    );
    const sharpened = orthonormalizeRows(data.timesCodes(data.timesParts(probes)));
    const basis = orthonormalizeRows(data.timesParts(sharpened));
    const { left, values, right } = singularValueDecomposition(data.timesCodes(basis));
    multiply(left.rowRange(0, rank), basis, { into: codes });
    parts.assign(right.rowRange(0, rank));
    for (let k = 0; k < rank; k++) {
      scope(() => {
        const pair = [codes.row(k), parts.row(k)];
        const halves = [1, -1].map((sign) => pair.map((vector) => clamp(scale(clone(vector), sign), 0)));
        const sizes = halves.map(([u, v]) => Math.sqrt(dot(u, u) * dot(v, v)));
        const best = sizes[0] >= sizes[1] ? 0 : 1;
        const size = Math.sqrt(values[k] * sizes[best]);
        pair.forEach((vector, side) => {
          if (size ** 2 > NULL_SHARE * values[0]) normalizeRows(vector.assign(halves[best][side]));
          else normalizeRows(vector.fillWith(() => random.uniform()));
          scale(vector, Math.max(size, Math.sqrt(NULL_SHARE * values[0])));
        });
      });
    }
  });
  return { codes, parts };
}

/** The user's parts, of unit length. One that is all zeros would never come back, so it is drawn at random. */
export function givenParts(
  caller: string,
  start: NumericTable,
  shape: { rows: number; cols: number },
  random: Random,
): Block {
  if (shapeOf(start) !== shapeOf(shape)) {
    throw new MercerError(
      'invalid-option',
      `${caller}: start is ${shapeOf(start)}. Pass a row for each component, here ${shapeOf(shape)}.`,
    );
  }
  const parts = load(start);
  if (extremes(parts).least < 0)
    throw refuseEntry(
      `${caller}: start`,
      { values: start },
      (value) => value < 0,
      'parts cannot be negative. Clip it at 0.',
    );
  for (let k = 0; k < parts.rows; k++) {
    if (extremes(parts.row(k)).greatest === 0) parts.row(k).fillWith(() => random.uniform());
    normalizeMagnitude(parts.row(k));
  }
  normalizeRows(parts);
  return parts;
}
