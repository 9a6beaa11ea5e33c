// The two scores of van den Burg and Williams, "An Evaluation of Change Point Detection Algorithms".

import { sumOf } from '../../../src/core/lists.js';

type Points = readonly number[];

const withStart = (points: Points): number[] => [...new Set([0, ...points])].sort((a, b) => a - b);
const mean = (values: Points): number => sumOf(values) / values.length;

function segments(points: Points, rows: number): [number, number][] {
  return withStart(points).map((from, k, starts) => [from, starts.at(k + 1) ?? rows]);
}

export function cover(annotators: readonly Points[], found: Points, rows: number): number {
  const ours = segments(found, rows);
  const covered = ([a, b]: [number, number]): number =>
    (b - a) * Math.max(...ours.map(([c, d]) => (Math.min(b, d) - Math.max(a, c)) / (Math.max(b, d) - Math.min(a, c))));
  return mean(annotators.map((points) => sumOf(segments(points, rows).map(covered)) / rows));
}

/** How many true points have a found point of their own within the margin. */
export function matches(truth: Points, found: Points, margin: number): number {
  const free = new Set(found);
  return truth.filter((point) => {
    const near = [...free].filter((row) => Math.abs(row - point) <= margin);
    return near.length > 0 && free.delete(near.sort((a, b) => Math.abs(a - point) - Math.abs(b - point))[0]);
  }).length;
}

export function f1(annotators: readonly Points[], found: Points, margin = 5): number {
  const ours = withStart(found);
  const precision = matches(withStart(annotators.flat()), ours, margin) / ours.length;
  const recall = mean(annotators.map(withStart).map((points) => matches(points, ours, margin) / points.length));
  return (2 * precision * recall) / (precision + recall);
}
