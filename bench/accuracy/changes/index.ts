import type { Experiments } from '../figures.js';
import { real, simulated } from './detection.js';
import { kernelExperiments } from './dre-cusum.js';
import { delays, falseAlarms } from './monitor.js';

export const changesExperiments: Experiments = {
  changes: { run: () => simulated('kernel', 100) },
  'changes-by-ratios': { run: () => simulated('dreCusum', 20), onRequest: true },
  'changes-real': { run: real, needs: ['change-points'] },
  'dre-cusum': { run: kernelExperiments },
  'monitor-alarms': { run: falseAlarms },
  'monitor-delays': { run: delays },
};
