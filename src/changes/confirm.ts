// A second look at weak changes, with the rows around them ranked afresh. Within a narrow band of the whole series'
// ranks the features move together, and so overstate their evidence.

import type { Block } from '../../bindings/block.js';
import { clone, scope } from '../../bindings/workspace.js';
import type { Random } from '../core/random.js';
import { rankFeatures } from './features.js';
import { boundsOf, type Change, dropWeakest } from './search.js';
import { findSteps } from './steps.js';

/** A change with a score above this needs no confirming. */
const CLEAR = 5;
/** Fewer rows than this are too few to overrule the whole series. */
const LEAST_ROWS = 40;
/** A second look reads at most this many rows, which bounds its time and its memory. */
const MOST_ROWS = 4000;

type Look = (from: number, to: number) => readonly Change[] | undefined;

/** Replaces the weak changes between each two clear ones by what that stretch shows alone. */
function redoStretches(found: readonly Change[], rows: number, look: Look): Change[] {
  const changes: Change[] = [];
  let [from, weak]: [number, Change[]] = [0, []];
  for (const change of [...found, { row: rows, score: Infinity }]) {
    if (change.score <= CLEAR) {
      weak.push(change);
      continue;
    }
    for (const kept of (weak.length > 0 ? look(from, change.row) : undefined) ?? weak) changes.push(kept);
    changes.push(change);
    [from, weak] = [change.row, []];
  }
  return changes.slice(0, -1);
}

/** @param signals Columns × rows. */
export function confirm(signals: Block, found: readonly Change[], shortest: number, random: Random): readonly Change[] {
  const rows = signals.cols;
  const seen = new Map<string, readonly Change[]>();
  const look: Look = (from, to) => {
    if (to - from < LEAST_ROWS || to - from > MOST_ROWS || to - from === rows) return undefined;
    const key = [from, to].join();
    // The stretch was singled out from the whole series, so its threshold lies between its own and the series'.
    const changes =
      seen.get(key) ??
      scope(
        () =>
          findSteps(
            rankFeatures(clone(signals.columnRange(from, to - from)), random),
            shortest,
            Math.sqrt(rows * (to - from)),
          ).changes,
      );
    seen.set(key, changes);
    return changes.map(({ row, score }) => ({ row: from + row, score }));
  };
  for (let changes = redoStretches(found, rows, look); ;) {
    const bounds = boundsOf(changes, rows);
    const tested = changes.map((change, k) => {
      const [from, row, to] = bounds.slice(k, k + 3);
      // A short segment in a long series is judged by its surroundings, but a long one needs all its rows.
      const reach = Math.min(row - from, to - row) < MOST_ROWS / 16 ? MOST_ROWS / 2 : Infinity;
      const fails = change.score <= CLEAR && look(Math.max(from, row - reach), Math.min(to, row + reach))?.length === 0;
      return { change, row, score: fails ? change.score : Infinity };
    });
    const kept = dropWeakest(tested, CLEAR).map(({ change }) => change);
    if (kept.length === changes.length) return kept;
    changes = kept;
  }
}
