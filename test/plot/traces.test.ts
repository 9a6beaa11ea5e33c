import { expect, it } from 'vitest';
import { indexPeaks, peakIndices } from '../../src/plot/peaks.js';
import { plotTraces } from '../../src/plot/traces.js';
import { list } from '../support/plain.js';

it('thins a long series and keeps its peaks', () => {
  const values = list(100_000, (t) => (t === 54_321 ? 9 : t === 54_322 ? -9 : Math.sin(t)));
  const kept = peakIndices(values, 600);
  expect(kept.length).toBeLessThanOrEqual(1200);
  expect(kept).toEqual(expect.arrayContaining([54_321, 54_322]));
  expect(peakIndices([3, 1, 2], 600)).toEqual([0, 1, 2]);
});

it('keeps names as text, and draws flat and extreme traces', () => {
  const name = '<script>&"\x07';
  const traces = [
    { name, values: [1, 1, 1] },
    { name, values: [-1.7e308, 0, 1.7e308] },
  ];
  const svg = plotTraces(name, [{ heading: name, colour: 'red', traces }], { name, values: [0, 1, 2] });
  expect(svg).not.toMatch(/<script|NaN|Infinity/);
  expect(svg).toContain('&#60;script&#62;&#38;&#34;\\u0007');
});

it('keeps the same samples with an index of peaks as without', () => {
  const values = list(50_000, (t) => Math.sin(t * t));
  for (const rows of [undefined, [77, 41_003], [640, 700]])
    expect(peakIndices(values, 90, rows, indexPeaks(values))).toEqual(peakIndices(values, 90, rows));
});
