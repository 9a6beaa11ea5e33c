import type { Experiments } from '../figures.js';
import { classifyExperiment, otherTablesExperiment } from './classify.js';
import { multiLabelExperiment, multiTaskExperiment, rotatingExperiment } from './related.js';
import { seraphExperiment } from './seraph.js';
import { smirGaussiansExperiment, smirWineExperiment } from './smir.js';

export const classificationExperiments: Experiments = {
  classify: { run: classifyExperiment, needs: ['uci'] },
  'classify-hard': { run: otherTablesExperiment, needs: ['uci'] },
  seraph: { run: seraphExperiment, needs: ['uci'] },
  'smir-wine': { run: smirWineExperiment, needs: ['uci'] },
  'smir-g241c': { run: smirGaussiansExperiment },
  'multi-label': { run: multiLabelExperiment, needs: ['multilabel'] },
  'rotating-boundaries': { run: () => rotatingExperiment('loss') },
  'rotating-boundaries-by-error': { run: () => rotatingExperiment('error') },
  'multi-task': { run: multiTaskExperiment },
};
