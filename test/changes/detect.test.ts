import { expect, it } from 'vitest';
import { CHANGED, simulate, UNCHANGED } from '../../bench/accuracy/changes/series.js';
import { Random } from '../../src/core/random.js';
import { detectChanges } from '../../src/index.js';
import { gaussian, grid, list, mapped, warningCodes } from '../support/plain.js';

const STEPS = mapped(gaussian(400, 2), (x, t, j) => x + (j === 0 && t >= 100 ? 8 : 0) + (j === 1 && t >= 300 ? 3 : 0));
const runs = (scenario, count) =>
  list(count, (seed) => detectChanges(simulate(scenario, new Random(seed, 7))).changePoints);

it.each([
  'level, AR(1) 0.7',
  'level, trend',
  'slope',
  'spread × 2',
  'spread × 10, late',
  'level, then level and spread',
  'shape, to two modes',
  'correlation 0 to 0.8',
])('sees a change of %s', (name) => {
  const { changes, rows } = CHANGED[name];
  const right = (found) =>
    found.length === changes.length && found.every((row, k) => Math.abs(row - changes[k]) < rows / 20);
  expect(runs(CHANGED[name], 10).filter(right).length).toBeGreaterThanOrEqual(8);
});

it.each(['AR(1) 0.7, 1,000 rows', 'Cauchy', 'trend and season'])('is seldom fooled by %s', (name) => {
  expect(runs(UNCHANGED[name], 50).filter((found) => found.length > 0).length).toBeLessThanOrEqual(5);
});

it.each(['kernel', 'dreCusum'])('%s finds nothing in a constant series, and does not mind the units', (method) => {
  for (const value of [0, 0.1, 1e9])
    expect(
      detectChanges(
        grid(200, 2, () => value),
        { method },
      ).changePoints,
    ).toEqual([]);
  const { changePoints } = detectChanges(STEPS, { method });
  expect(changePoints).toHaveLength(2);
  expect(
    detectChanges(
      mapped(STEPS, (x, _, j) => (j === 0 ? 1e9 + x : 1e-6 * x)),
      { method },
    ).changePoints,
  ).toEqual(changePoints);
});

it('gives exactly the steps of a noiseless series, and none on a line', () => {
  expect(detectChanges(list(200, (t) => (t < 30 ? 1 : t < 140 ? 5 : 2))).changePoints).toEqual([30, 140]);
  expect(detectChanges(list(200, (t) => 0.1 * t)).changePoints).toEqual([]);
});

it('is not disturbed by constant and repeated columns', () => {
  expect(detectChanges(STEPS.map(([a, b]) => [a, 7, b, a])).changePoints).toEqual(detectChanges(STEPS).changePoints);
});

it('gives the count asked for, or says that it cannot', () => {
  const found = detectChanges(STEPS).changePoints;
  expect(found).toContain(detectChanges(STEPS, { count: 1 }).changePoints[0]);
  const { changePoints, scores } = detectChanges(STEPS, { count: 4, minLength: 20 });
  expect(changePoints.filter((_, k) => scores[k] > 1)).toEqual(found);
  expect(changePoints.map((row, k) => (changePoints[k + 1] ?? 400) - row >= 20)).toEqual([true, true, true, true]);
  expect(warningCodes(detectChanges(STEPS, { count: 200 }))).toEqual(['count-missed']);
});

it('does not lose a bend in a curve that a staircase could follow', () => {
  expect(runs(CHANGED['rest, then an uneven fall'], 50).filter((found) => found.length === 0)).toHaveLength(0);
});

it('warns of a random walk, and of channels passed as rows', () => {
  const walks = list(20, (seed) => detectChanges(simulate(UNCHANGED['random walk'], new Random(seed))));
  expect(walks.filter((walk) => warningCodes(walk).includes('wandering')).length).toBeGreaterThanOrEqual(18);
  expect(warningCodes(detectChanges(gaussian(2, 500)))).toEqual(['few-rows']);
});
