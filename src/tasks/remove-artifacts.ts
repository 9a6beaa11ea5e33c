import type { Block } from '../../bindings/block.js';
import { loadTransposed, readTransposed } from '../../bindings/products.js';
import { gatherRows, largestMagnitude } from '../../bindings/vector.js';
import { requireMemory, scope } from '../../bindings/workspace.js';
import { type Diagnostics, makeDiagnostics, type Warning } from '../core/diagnostics.js';
import { count, MercerError, shapeOf } from '../core/errors.js';
import { isList, type MatrixInput } from '../core/input.js';
import { descendingOrder, range } from '../core/lists.js';
import { Matrix, requireFinite, tabulate } from '../core/matrix.js';
import { nonNegativeNumber, pickRules, positiveNumber, readOptions, type Rule, type Rules } from '../core/options.js';
import { Random } from '../core/random.js';
import { type LinearSeparation, linearSeparation } from '../models/linear-separation.js';
import { filterMemory } from '../numerics/butterworth.js';
import { type Centered, loadCentered } from '../numerics/centering.js';
import {
  assignRoles,
  type ColumnList,
  flatReference,
  kindOf,
  readReference,
  type Roles,
} from '../separation/artifacts/channels.js';
import {
  chooseArtifacts,
  correlationSizes,
  type Evidence,
  isEventful,
  standardizeRows,
} from '../separation/artifacts/choose.js';
import { drawSample, type Sample, type Timing } from '../separation/artifacts/sample.js';
import { readSignals, requireComponentsFit } from '../separation/ica.js';
import { separate, type SeparateOptions, separateRules, type SeparationMethod } from './separate.js';

const SHARED_OPTIONS = ['components', 'maxIterations', 'tolerance', 'seed', 'onProgress'] as const;

export interface RemoveArtifactsOptions extends Pick<SeparateOptions, (typeof SHARED_OPTIONS)[number]> {
  /**
   * Where the artifacts show: columns of X by name or index, or separate signals with a value for each row. Default:
   * the columns named as EOG or ECG leads, and the frontal electrodes if there is no EOG.
   */
  readonly reference?: ColumnList | MatrixInput;
  /** Rows a second. Without it 500 is assumed, with a warning. */
  readonly sampleRate?: number;
  /** The columns to clean. Default: all but those named as leads or as other sensors, such as `EOG` and `acc1`. */
  readonly channels?: ColumnList;
  /** In Hz. Slower drift is kept out of the fit, and 0 keeps it in. Default: 1, or a fiftieth of a rate below 50. */
  readonly highPass?: number;
  /** Removes exactly the sources whose score reaches this. Default: their shape is weighed too. */
  readonly threshold?: number;
  /** The estimator of `separate` to use. Default: `'fastICA'`. */
  readonly method?: SeparationMethod;
}

export interface ArtifactRemoval {
  /** X less the removed sources. It is not filtered, and keeps each column's mean. */
  readonly cleaned: Matrix;
  /** The model's components that were removed, counted from 0, by descending score. */
  readonly removed: readonly number[];
  /** `model.remove(X, removed)` is `cleaned`, and cleans other recordings from the same electrodes. It is saved with the list. */
  readonly model: LinearSeparation & { readonly removed: readonly number[] };
  /** For each component, the size of its best correlation with a reference. */
  readonly scores: Float64Array;
  /** The columns that served as the reference; none if it was given as separate signals. */
  readonly reference: readonly number[];
  /** The columns that were open to cleaning. All others keep their bits. */
  readonly channels: readonly number[];
  readonly method: SeparationMethod;
  readonly diagnostics: Diagnostics;
}

const CALLER = 'removeArtifacts';
export const DEFAULT_ARTIFACT_METHOD: SeparationMethod = 'fastICA';
/** The default filter is then between 0.25 and 4 Hz at any usual rate of EEG, which spares blinks. */
const ASSUMED_RATE = 500;
/** The brain's own sources are nearly Gaussian and may turn for ever. The artifacts are settled long before this. */
const FASTICA_TOLERANCE = 1e-5;
const LEAST_SECONDS = 10;

const columnsRule: Rule = {
  expects: 'a column name or index, or an array of them',
  accepts: (value) => typeof value === 'string' || Number.isInteger(value) || (isList(value) && value.length > 0),
};

export const removeArtifactsRules: Rules<RemoveArtifactsOptions> = {
  reference: {
    expects: `${columnsRule.expects}, or signals with a value for each row`,
    accepts: (value) => columnsRule.accepts(value) || (typeof value === 'object' && value !== null && !isList(value)),
  },
  sampleRate: positiveNumber(1e6),
  channels: columnsRule,
  highPass: nonNegativeNumber,
  threshold: positiveNumber(1),
  ...pickRules(separateRules, ['method', ...SHARED_OPTIONS]),
};

function timingOf({ sampleRate, highPass }: RemoveArtifactsOptions): Timing {
  if (sampleRate === undefined && highPass)
    throw new MercerError('invalid-option', `${CALLER}: highPass is in Hz, so it needs sampleRate. Give both.`);
  const rate = sampleRate ?? ASSUMED_RATE;
  if (highPass === undefined || highPass < rate / 2)
    return { sampleRate: rate, highPass: highPass ?? Math.min(1, rate / 50) };
  throw new MercerError(
    'invalid-option',
    `${CALLER}: highPass is ${String(highPass)} Hz. Keep it below half the rate, ${String(rate / 2)} Hz.`,
  );
}

function timingWarnings(rows: number, { sampleRate, highPass }: RemoveArtifactsOptions): Warning[] {
  if (sampleRate === undefined) {
    const message = `The sample rate is unknown, so the fit was filtered as if it were ${String(ASSUMED_RATE)} Hz. Give the true rate.`;
    return highPass === 0 ? [] : [{ code: 'no-sample-rate', message }];
  }
  if (rows >= LEAST_SECONDS * sampleRate) return [];
  const length = count(Number((rows / sampleRate).toPrecision(2)), 'second');
  const message = `The recording lasts ${length}, which is little to learn artifacts from. Check the result, or fit on a longer one.`;
  return [{ code: 'few-rows', message }];
}

const liveRows = (signals: Block): boolean[] => range(signals.rows).map((j) => largestMagnitude(signals.row(j)) > 0);

/** Spoils the sample. */
function weigh(
  sample: Sample,
  sources: Matrix,
  roles: Roles,
  names: readonly string[] | undefined,
  isTimed: boolean,
): Evidence {
  const found = standardizeRows(loadTransposed(sources));
  const inChannels = correlationSizes(found, standardizeRows(sample.channels.rowRange(0, roles.cleaned.length)));
  const kinds = roles.reference.map((j) => kindOf(names?.[j]));
  return {
    correlations: correlationSizes(standardizeRows(sample.references), found),
    kinds: range(sample.references.rows).map((r) => (kinds.length > 0 ? kinds[r % kinds.length] : 'sensor')),
    reach: inChannels.map((sizes) => Math.max(...sizes)),
    isEventful: range(found.rows).map((k) => isEventful(found.row(k), isTimed ? sample.sampleRate : undefined)),
  };
}

/** The fitted model, on all the columns in their own units. It adds nothing to those that are not cleaned. */
function widen(
  fit: LinearSeparation,
  { fitted, cleaned }: Roles,
  { mean, units }: Centered,
): Pick<LinearSeparation, 'unmixing' | 'mixing' | 'mean'> {
  const [sources, cols] = [fit.unmixing.rows, mean.length];
  const [read, written] = [fitted, cleaned].map((columns) => range(cols).map((j) => columns.indexOf(j)));
  const unmixing = tabulate(sources, cols, (k, j) => (read[j] < 0 ? 0 : fit.unmixing.get(k, read[j]) / units[j]));
  const mixing = tabulate(cols, sources, (j, k) => (written[j] < 0 ? 0 : fit.mixing.get(written[j], k) * units[j]));
  for (const { data } of [unmixing, mixing]) requireFinite(CALLER, data);
  return { unmixing, mixing, mean };
}

/**
 * Takes blinks, eye movements, heartbeats or any other interference that shows in a reference out of a recording. It
 * separates a high-passed copy, picks the sources that follow the reference, and subtracts them from X as it was given.
 *
 * @example
 * const { cleaned, removed, model } = removeArtifacts(eeg, { reference: ['Fp1', 'Fp2'], sampleRate: 250 });
 * const alsoCleaned = model.remove(laterEeg, removed);
 */
export function removeArtifacts(X: MatrixInput, options?: RemoveArtifactsOptions): ArtifactRemoval {
  const chosen = readOptions(CALLER, options, removeArtifactsRules);
  const { method = DEFAULT_ARTIFACT_METHOD, threshold, maxIterations, seed, onProgress } = chosen;
  const timing = timingOf(chosen);
  const table = readSignals(CALLER, X);
  const { rows, cols, names } = table;
  const given = readReference(chosen.reference, table);
  requireComponentsFit(CALLER, chosen.components, cols);
  requireMemory(
    rows * (3 * cols + 2 * (given.signals?.cols ?? 0)) + filterMemory(rows),
    `${CALLER} on ${shapeOf(table)}`,
    'Fit on a part of the recording and clean the rest with model.remove',
  );

  const { roles, evidence, fit, maps } = scope(() => {
    const centered = loadCentered(table);
    const roles = assignRoles(table, liveRows(centered.signals), given, chosen.channels);
    const references = given.signals
      ? loadCentered(given.signals).signals
      : gatherRows(centered.signals, roles.reference);
    if (!liveRows(references).includes(true)) throw flatReference();
    const sample = drawSample(gatherRows(centered.signals, roles.fitted), references, timing, new Random(seed));
    const { sources, model: fit } = separate(
      new Matrix(sample.channels.cols, sample.channels.rows, readTransposed(sample.channels)),
      {
        method,
        components: Math.min(chosen.components ?? sample.mostSources, roles.fitted.length),
        tolerance: chosen.tolerance ?? (method === 'fastICA' ? FASTICA_TOLERANCE : undefined),
        maxIterations,
        seed,
        onProgress,
      },
    );
    const evidence = weigh(sample, sources, roles, names, chosen.sampleRate !== undefined);
    return { roles, fit, evidence, maps: widen(fit, roles, centered) };
  });

  const scores = Float64Array.from(evidence.reach, (_, k) =>
    Math.max(...evidence.correlations.map((sizes) => sizes[k])),
  );
  const order = descendingOrder(scores);
  const artifacts =
    threshold === undefined ? chooseArtifacts(evidence, order) : order.filter((k) => scores[k] >= threshold);
  const removed = Object.freeze(order.filter((k) => artifacts.includes(k)));
  // Sources that stay need not be told apart from each other.
  const ofTheFit = fit.diagnostics.warnings.filter(
    ({ code }) => !['gaussian-sources', 'rank-deficient'].includes(code),
  );
  const diagnostics = makeDiagnostics(fit.diagnostics.converged, fit.diagnostics.iterations, [
    ...timingWarnings(rows, chosen),
    ...ofTheFit,
  ]);
  const model = linearSeparation({ method: fit.method, ...maps, names, removed, diagnostics });
  return Object.freeze({
    cleaned: model.remove(table, removed),
    removed,
    model,
    scores,
    reference: Object.freeze(roles.reference),
    channels: Object.freeze(roles.cleaned),
    method,
    diagnostics,
  });
}
