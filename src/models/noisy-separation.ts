import { loadTransposed, multiply, multiplyByOwnTranspose } from '../../bindings/products.js';
import { addScaled, addToRows, largestMagnitude, multiplyRows } from '../../bindings/vector.js';
import { allocate, load, loadVector, scope } from '../../bindings/workspace.js';
import type { Diagnostics } from '../core/diagnostics.js';
import type { MatrixInput } from '../core/input.js';
import type { Matrix } from '../core/matrix.js';
import { readForModel } from './columns.js';
import { frozenModel } from './frozen.js';
import { inverseTransform } from './linear-separation.js';
import { mapRows } from './rows.js';
import {
  type PosteriorForm,
  priorRows,
  type StudentPriors,
  updatePrecisions,
  updateSources,
} from './student-posterior.js';

export interface NoisySeparationFields extends StudentPriors {
  /** The estimator that fitted it. */
  readonly method: string;
  /** Columns × components: X = sources·mixingᵀ + mean + noise. */
  readonly mixing: Matrix;
  readonly mean: Float64Array;
  /** The standard deviation of the noise in each column. */
  readonly noise: Float64Array;
  /** The sources are this orthogonal matrix times independent Student-t variables. It turns only Gaussian ones. */
  readonly rotation: Matrix;
  readonly posterior: PosteriorForm;
  readonly names: readonly string[] | undefined;
  readonly diagnostics: Diagnostics;
}

/** A fitted, immutable model of heavy-tailed sources, mixed linearly, under Gaussian noise. */
export interface NoisySeparation extends NoisySeparationFields {
  readonly kind: 'noisy-separation';
  /** The sources' posterior means, rows × components. They are not linear in X: small values shrink more. */
  readonly transform: (X: MatrixInput) => Matrix;
  /** The data without noise that the sources S would give, rows × columns. */
  readonly inverseTransform: (S: MatrixInput) => Matrix;
}

const MOST_SWEEPS = 500;
const SETTLED = 1e-10;

function transform(model: NoisySeparationFields, X: MatrixInput): Matrix {
  const { mixing, mean, noise, names, posterior } = model;
  const table = readForModel('transform: X', X, mixing.rows, names);
  return scope(() => {
    const [center, perNoise, rotation] = [
      loadVector(mean),
      loadVector(noise.map((level) => 1 / level)),
      load(model.rotation),
    ];
    const loadings = multiply(rotation.T, multiplyRows(loadTransposed(mixing), perNoise));
    const [gram, total] = [multiplyByOwnTranspose(loadings), allocate(mixing.cols, mixing.cols)];
    return mapRows('transform', table, { cols: mixing.cols }, (tile, into) =>
      scope(() => {
        const [rows, before] = [priorRows(model, tile.rows), allocate(mixing.cols, tile.rows)];
        multiply(loadings, multiplyRows(addToRows(tile, -1, center), perNoise).T, { into: rows.projections });
        for (let sweep = 0; sweep < MOST_SWEEPS; sweep++) {
          before.assign(rows.means);
          updateSources(posterior, gram, rows, total);
          updatePrecisions(model, rows);
          if (!(largestMagnitude(addScaled(before, -1, rows.means)) > SETTLED)) break;
        }
        multiply(rows.means.T, rotation.T, { into });
      }),
    );
  });
}

export function noisySeparation<Fields extends NoisySeparationFields>(fields: Fields): NoisySeparation & Fields {
  return frozenModel(
    { kind: 'noisy-separation' as const, ...fields },
    {
      transform: (X: MatrixInput) => transform(fields, X),
      inverseTransform: (S: MatrixInput) => inverseTransform(fields, S),
    },
  );
}
