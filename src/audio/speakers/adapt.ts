// Importance weights for enrolled segments: KLIEP on the sequence kernel against some of the unlabelled segments.

import type { Block } from '../../../bindings/block.js';
import { gatherColumns, gatherRows } from '../../../bindings/vector.js';
import { scope } from '../../../bindings/workspace.js';
import { argMin, range, sumOf } from '../../core/lists.js';
import { type Matrix, resultMatrix } from '../../core/matrix.js';
import type { Random } from '../../core/random.js';
import { kliep } from '../../ratio/kliep/index.js';
import { type Clusters, preImageSets, setKernel } from './point-sets.js';

export const FOLDS = 5;
const CENTRES = 100;
/** More unlabelled segments than this add time and little else. */
const MOST_SEGMENTS = 1000;

const copyOut = (block: Block): Matrix => resultMatrix('enrolSpeakers', block);

/** Rows are segments, and columns the basis. */
function ratioAt(rows: Block, recent: Block, enrolled: Block): Float64Array {
  const samples = { numerator: copyOut(recent), denominator: copyOut(enrolled) };
  return kliep(samples, { kernel: 'precomputed' }).ratio(copyOut(rows));
}

/** Folds are stretches of time, since neighbours are alike. A held-out segment also leaves the basis. */
function heldOutLoss(recent: Block, enrolled: Block, centres: readonly number[]): number {
  const foldOf = (i: number): number => Math.floor((i * FOLDS) / recent.rows);
  const losses = range(FOLDS).map((fold) =>
    scope(() => {
      const basis = range(centres.length).filter((l) => foldOf(centres[l]) !== fold);
      const [heldOut, kept] = [true, false].map((held) =>
        gatherColumns(
          gatherRows(
            recent,
            range(recent.rows).filter((i) => (foldOf(i) === fold) === held),
          ),
          basis,
        ),
      );
      const ratios = ratioAt(heldOut, kept, gatherColumns(enrolled, basis));
      return -sumOf(ratios.map((ratio) => Math.log(Math.max(ratio, 1e-300))));
    }),
  );
  return sumOf(losses);
}

/** A weight for each enrolled segment, with mean 1. `recent` needs a segment for each fold. */
export function adaptationWeights(
  frames: Block,
  enrolled: readonly Clusters[],
  recent: readonly Clusters[],
  bandwidths: readonly number[],
  random: Random,
): { weights: Float64Array; bandwidth: number } {
  const spread = (total: number, most: number): number[] =>
    total <= most ? range(total) : Array.from(random.spreadSample(total, most));
  const used = spread(recent.length, MOST_SEGMENTS).map((i) => recent[i]);
  const centres = spread(used.length, CENTRES);
  const fits = bandwidths.map((bandwidth) =>
    scope(() => {
      const basis = preImageSets(
        frames,
        centres.map((i) => used[i]),
        bandwidth,
      );
      const [atRecent, atEnrolled] = [used, enrolled].map((sequences) =>
        setKernel(preImageSets(frames, sequences, bandwidth), basis, bandwidth),
      );
      const loss = heldOutLoss(atRecent, atEnrolled, centres);
      return { loss, bandwidth, weights: ratioAt(atEnrolled, atRecent, atEnrolled) };
    }),
  );
  return fits[argMin(fits.map(({ loss }) => loss))];
}
