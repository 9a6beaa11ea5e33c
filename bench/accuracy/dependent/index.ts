import type { Experiments } from '../figures.js';
import { allCentresExperiment, allCentresRemediesExperiment, planeExperiment } from './planes.js';
import {
  clusterExperiment,
  seriesExperiment,
  treeDensityExperiment,
  treeExperiment,
  treeSettingsExperiment,
} from './trees.js';

export const dependentExperiments: Experiments = {
  'trees-4': { run: treeExperiment(4, 20) },
  'trees-6': { run: treeExperiment(6, 20) },
  'trees-8': { run: treeExperiment(8, 10) },
  'tree-settings': { run: treeSettingsExperiment, onRequest: true },
  'tree-clusters': { run: clusterExperiment },
  'tree-series': { run: seriesExperiment },
  'tree-density': { run: treeDensityExperiment },
  ngca: { run: planeExperiment },
  'ngca-all-centres': { run: allCentresExperiment, onRequest: true },
  'ngca-all-centres-remedies': { run: allCentresRemediesExperiment, onRequest: true },
};
