import { SaxesParser } from 'saxes';
import { describe, expect, it } from 'vitest';
import {
  classify,
  cluster,
  detectDrift,
  learnGraph,
  removeArtifacts,
  scoreOutliers,
  separate,
} from '../../src/index.js';
import * as plot from '../../src/plot/index.js';
import { gaussian, list } from '../support/plain.js';

const MARKUP = '<b>&"';
const X = gaussian(300, 3, 1).map(([a, b, c], i) => ({ [MARKUP]: a + 9 * (i % 2), second: a ** 2 + b / 4, third: c }));
const labels = list(300, (i) => (i < 10 ? ['even', MARKUP][i % 2] : null));
const shifted = X.map((row) => ({ ...row, third: row.third + 1 }));

/** The elements of a document, which must be well formed. */
function parse(svg) {
  const [parser, elements] = [new SaxesParser(), []];
  parser.on('opentag', ({ name, attributes }) => elements.push({ name, ...attributes, text: '' }));
  parser.on('text', (text) => elements.length > 0 && (elements.at(-1).text += text.trim()));
  parser.write(svg).close();
  return elements;
}
const named = (svg, name) => parse(svg).filter((element) => element.name === name);
const textsOf = (svg) => named(svg, 'text').map(({ text }) => text);
const pointsOf = ({ d }) => d.match(/[\d.]+,[\d.]+/g).map((point) => point.split(',').map(Number));

/** For each plot, its arguments and some words that it must show. */
const CASES = {
  plotSignals: [() => [X], [MARKUP, 'row']],
  plotSources: [() => [X, separate(X)], [MARKUP, 'source 3']],
  plotArtifacts: [() => [X, removeArtifacts(X, { sampleRate: 50, reference: [0] })], [MARKUP]],
  plotChanges: [() => [X, { changePoints: [120] }], [MARKUP, '120']],
  plotOutliers: [() => [scoreOutliers(X)], ['row', 'score']],
  plotClusters: [() => [X, cluster(X, { clusters: 2 })], ['cluster']],
  plotClasses: [() => [X, classify(X, labels)], [MARKUP, 'even']],
  plotDrift: [() => [detectDrift({ reference: X, current: shifted })], [MARKUP, 'third']],
  plotGraph: [() => [learnGraph(X)], [MARKUP, 'second']],
};

it('has a case for each export', () => {
  expect(Object.keys(CASES).sort()).toEqual(Object.keys(plot).sort());
});

describe.each(Object.entries(CASES))('%s', (name, [argumentsOf, words]) => {
  it('draws labelled SVG at any width and in each theme, with names as text', () => {
    const args = argumentsOf();
    for (const options of [{}, { width: 320, theme: 'dark' }, { width: 1200, theme: 'light' }]) {
      const svg = plot[name](...args, { ...options, title: MARKUP });
      expect(svg).not.toMatch(/NaN|Infinity|undefined|<b>/);
      expect(named(svg, 'title')[0].text).toContain(MARKUP);
      expect(textsOf(svg)).toEqual(expect.arrayContaining(words));
      expect(named(svg, 'rect')[0].fill === '#fff').toBe(options.theme !== 'dark');
      expect(named(svg, 'style').length).toBe(options.theme ? 0 : 1);
      if (options.width === 1200) expect(named(svg, 'svg')[0].width).toBe('1200');
    }
    expect(() => plot[name](...args, { widht: 300 })).toThrow(/Did you mean "width"/);
    expect(() => plot[name](...args.slice(0, -1), {})).toThrow(expect.objectContaining({ code: 'invalid-input' }));
  });
});

it('draws a lone spike of a long series in its place, also in a stretch of it', () => {
  const values = Float64Array.from({ length: 200_001 }, (_, i) => Number(i === 50_000));
  const placeOfSpike = (options) => {
    const points = pointsOf(named(plot.plotSignals(values, options), 'path')[0]);
    expect(points.length).toBeLessThan(1500);
    const [x] = points.reduce((top, point) => (point[1] < top[1] ? point : top));
    return x / points.at(-1)[0];
  };
  expect(placeOfSpike({})).toBeCloseTo(0.25, 2);
  expect(placeOfSpike({ rows: [0, 100_001] })).toBeCloseTo(0.5, 2);
  expect(textsOf(plot.plotSignals(values, { sampleRate: 1000 }))).toEqual(expect.arrayContaining(['time (s)', '200']));
});

it('refuses data that the result did not come from', () => {
  expect(() => plot.plotClusters(X.slice(1), { labels: list(300, () => 0) })).toThrow(
    /299 rows, but the result has 300/,
  );
  expect(() => plot.plotChanges(X, { changePoints: [300] })).toThrow(/a change lies beyond X/);
  expect(() => plot.plotSignals(X, { rows: [0, 301] })).toThrow(/rows must fit the 300 rows/);
});
