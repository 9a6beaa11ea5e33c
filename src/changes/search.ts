// Finds the cuts of a series whose gain passes a threshold, in time linear in its length.
//
// After Kovács, Li, Bühlmann and Munk, "Seeded Binary Segmentation", with the choice of Baranowski, Chen and
// Fryzlewicz, "Narrowest-Over-Threshold Detection of Multiple Change Points and Change-Point-Like Features".

import type { Splitter } from '../../bindings/changes.js';
import { allocate, scope } from '../../bindings/workspace.js';

/** The first row of a new segment, and the evidence for it. */
export interface Change {
  readonly row: number;
  readonly score: number;
}

export interface Search {
  readonly rows: number;
  /** The fewest rows in a segment. */
  readonly shortest: number;
  readonly splitter: Splitter;
}

type Span = readonly [from: number, to: number];

const PROBES = 8;
const POLISHING_ROUNDS = 6;

export const byRow = (a: Change, b: Change): number => a.row - b.row;

export function boundsOf(changes: readonly Change[], rows: number): number[] {
  return [0, ...changes.map(({ row }) => row), rows];
}

/** The best cut of each span, by default from every place. The score is −1 where there is no room. */
export function bestCuts({ splitter, shortest }: Search, spans: readonly Span[], probes = 0): Change[] {
  return scope(() => {
    const block = allocate(1, 4 * spans.length);
    const view = block.view();
    spans.forEach((span, k) => view.set(span, 4 * k));
    splitter(block, shortest, probes);
    return spans.map((_, k) => ({ row: block.get(0, 4 * k + 2), score: block.get(0, 4 * k + 3) }));
  });
}

export function bestCutOfEachSegment(search: Search, changes: readonly Change[]): Change[] {
  const bounds = boundsOf(changes, search.rows);
  return bestCuts(search, bounds.slice(1).map((to, k) => [bounds[k], to]));
}

/** Adds the cuts of overlapping spans of one length that hold no change yet, the strongest first. */
function addFromSpans(search: Search, known: readonly Change[], length: number, threshold: number): Change[] {
  const { rows, shortest, splitter } = search;
  const count = Math.ceil((3 * (rows - length)) / length) + 1;
  const startOf = (k: number): number => Math.round((k * (rows - length)) / Math.max(1, count - 1));
  const found = scope(() => {
    const block = allocate(1, 4 * count);
    let view = block.view();
    let open = 0;
    for (let k = 0, next = 0; k < count; k++) {
      const from = startOf(k);
      while (next < known.length && known[next].row <= from) next++;
      if (next < known.length && known[next].row < from + length) continue;
      view[4 * open] = from;
      view[4 * open++ + 1] = from + length;
    }
    splitter(block.columnRange(0, 4 * open), shortest, PROBES);
    view = block.view();
    const passing = [];
    for (let k = 0; k < 4 * open; k += 4)
      if (view[k + 3] > threshold) passing.push({ from: view[k], row: view[k + 2], score: view[k + 3] });
    return passing;
  });
  // Two cuts of this length can share a stretch of it only if neither lies in the other's span.
  const taken = new Map<number, Change[]>();
  for (const { from, row, score } of found.sort((a, b) => b.score - a.score)) {
    const [first, own] = [Math.floor(from / length), Math.floor(row / length)];
    const near = [first, first + 1].flatMap((stretch) => taken.get(stretch) ?? []);
    if (near.some((other) => other.row > from && other.row < from + length)) continue;
    taken.set(own, [...(taken.get(own) ?? []), { row, score }]);
  }
  return [...known, ...[...taken.values()].flat()].sort(byRow);
}

/** Moves each cut to the best place between its neighbours. Alternate cuts move together, so none can cross. */
export function relocate(search: Search, changes: readonly Change[], probes = 0): Change[] {
  const moved = [...changes];
  for (const parity of [0, 1]) {
    const bounds = boundsOf(moved, search.rows);
    const spans = moved.flatMap((_, k): Span[] => (k % 2 === parity ? [[bounds[k], bounds[k + 2]]] : []));
    bestCuts(search, spans, probes).forEach((cut, k) => {
      // Cuts from different spans can be too close to leave room, and are then left to be dropped.
      moved[2 * k + parity] = cut.score < 0 ? { ...moved[2 * k + parity], score: -1 } : cut;
    });
  }
  return moved;
}

/** Drops each failing change that is weaker than its neighbours, whose scores may rise once it is gone. */
export function dropWeakest<Scored extends Change>(changes: readonly Scored[], threshold: number): Scored[] {
  return changes.filter(
    ({ score }, k) =>
      score > threshold ||
      (k > 0 && changes[k - 1].score <= score) ||
      (k + 1 < changes.length && changes[k + 1].score < score),
  );
}

/** Relocates and drops changes until all pass. `rescore` may replace their gains by a stricter test. */
export function prune(search: Search, start: readonly Change[], threshold: number, rescore = (changes: Change[]) => changes): Change[] {
  for (let changes = start; ; ) {
    const scored = rescore(relocate(search, changes));
    const kept = dropWeakest(scored, threshold);
    if (kept.length === scored.length) return kept;
    changes = kept;
  }
}

export function findCuts(search: Search, threshold: number): Change[] {
  const { rows, shortest } = search;
  let changes: Change[] = [];
  for (let length = 3 * shortest; length < 2 * rows; length *= 2) {
    const more = addFromSpans(search, changes, Math.min(length, rows), threshold);
    // A cut near a span's edge may be off by a few rows, and a longer span would then add its twin.
    if (more.length > changes.length) changes = relocate(search, more, PROBES);
  }
  for (let round = 0; round < POLISHING_ROUNDS; round++) {
    changes = prune(search, changes, threshold);
    const more = bestCutOfEachSegment(search, changes).filter(({ score }) => score > threshold);
    if (more.length === 0) return changes;
    changes = [...changes, ...more].sort(byRow);
  }
  return prune(search, changes, threshold);
}

/** The strongest changes, in order, such that no two are closer than `gap`. */
export function thinOut<Scored extends Change>(changes: readonly Scored[], gap: number): Scored[] {
  const kept: Scored[] = [];
  for (const change of [...changes].sort(byRow)) {
    const last = kept.at(-1);
    if (last === undefined || change.row - last.row >= gap) kept.push(change);
    else if (change.score > last.score) kept[kept.length - 1] = change;
  }
  return kept;
}

export function strongest<Scored extends Change>(changes: readonly Scored[], count: number): Scored[] {
  return [...changes].sort((a, b) => b.score - a.score).slice(0, count).sort(byRow);
}
