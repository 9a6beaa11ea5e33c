import { expect, it } from 'vitest';
import { Random } from '../../src/datasets/index.js';
import { list, mean } from '../support/plain.js';

it('repeats for a seed, and differs between seeds and streams', () => {
  const first = (seed, stream) => new Random(seed, stream).uniform();
  expect(first(5, 2)).toBe(first(5, 2));
  expect(new Set([first(0, 0), first(1, 0), first(0, 1), first(2 ** 32, 0), first(-1, 0)]).size).toBe(5);
  expect(Math.abs(mean(list(20_000, (seed) => (first(seed, 0) - 0.5) * (first(seed + 1, 0) - 0.5))))).toBeLessThan(
    0.002,
  );
});

it.each([
  ['uniform', [], 1 / 2, 1 / 12],
  ['normal', [], 0, 1],
  ['exponential', [], 1, 1],
  ['sign', [], 0, 1],
  ['integer', [6], 2.5, 35 / 12],
  ['gamma', [0.25], 0.25, 0.25],
  ['gamma', [3], 3, 3],
])('%s(%j) has its mean and variance', (name, args, expectedMean, variance) => {
  const random = new Random(1);
  const draws = list(200_000, () => random[name](...args));
  expect(Math.abs(mean(draws) - expectedMean)).toBeLessThan(4 * Math.sqrt(variance / draws.length));
  expect(Math.abs(mean(draws.map((x) => (x - expectedMean) ** 2)) / variance - 1)).toBeLessThan(0.045);
});

it('spreads a sample over all the rows', () => {
  expect(Array.from(new Random().spreadSample(1000, 10), (index) => Math.floor(index / 100))).toEqual(list(10));
  expect(Array.from(new Random().spreadSample(5, 5))).toEqual(list(5));
});
