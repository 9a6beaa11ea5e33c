// mercer/plot: results as SVG text. It needs no DOM, so it runs anywhere.

export type { Theme } from './colours.js';
export type { PlotOptions } from './results/arguments.js';
export { plotDrift, plotGraph } from './results/columns.js';
export {
  type ClassPlotOptions,
  type OutlierPlotOptions,
  plotClasses,
  plotClusters,
  plotOutliers,
} from './results/rows.js';
export { plotArtifacts, plotChanges, plotSignals, plotSources, type SignalPlotOptions } from './results/signals.js';
