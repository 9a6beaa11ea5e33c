// The public plots of findings about columns.

import { readOptions } from '../../core/options.js';
import type { Drift } from '../../tasks/detect-drift.js';
import type { LearnedGraph } from '../../tasks/learn-graph.js';
import { plotBars } from '../bars.js';
import { plotGraph as plotNodes } from '../graph.js';
import { type PlotOptions, plotRules, requireResult } from './arguments.js';

/**
 * How far each column moved according to `detectDrift`, as SVG. The 40 that moved most are drawn.
 *
 * @example
 * const svg = plotDrift(detectDrift({ reference: may, current: june }));
 */
export function plotDrift(result: Drift, options?: PlotOptions): string {
  requireResult('plotDrift', result, 'detectDrift', ['drifted', 'pValue', 'features']);
  const found = `${result.drifted ? 'The data has drifted' : 'No sign of drift'} (p = ${String(Number(result.pValue.toPrecision(2)))})`;
  const { title = found, ...look } = readOptions('plotDrift', options, plotRules);
  const bars = result.features
    .map(({ column, score, drifted }) => ({ name: String(column), value: score, highlighted: drifted }))
    .sort((a, b) => b.value - a.value);
  return plotBars(title, 'distance between the samples, from 0 to 1; blue if more than chance', bars, look);
}

/**
 * The links that `learnGraph` found, as SVG. A graph that could not be read at `width` comes out wider.
 *
 * @example
 * const svg = plotGraph(learnGraph(patients));
 */
export function plotGraph(result: Pick<LearnedGraph, 'edges' | 'model'>, options?: PlotOptions): string {
  requireResult('plotGraph', result, 'learnGraph', ['edges', 'model']);
  const { title = 'Direct links between the columns', ...look } = readOptions('plotGraph', options, plotRules);
  return plotNodes(title, result.model, look);
}
