import type { Experiments } from '../figures.js';
import { adaptationExperiment, sequenceKernelExperiment, speakersExperiment } from './speakers.js';
import { twoMicrophoneExperiment, voicesExperiment } from './voices.js';

export const audioExperiments: Experiments = {
  speakers: { run: speakersExperiment, needs: ['speech'] },
  'speaker-adaptation': { run: adaptationExperiment, needs: ['speech'] },
  'sequence-kernel': { run: sequenceKernelExperiment },
  voices: { run: voicesExperiment, needs: ['speech'] },
  'two-microphones': { run: twoMicrophoneExperiment },
};
