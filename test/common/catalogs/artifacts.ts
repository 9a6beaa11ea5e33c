// The catalog's entry for the removal of artifacts.

import { removeArtifacts } from '../../../src/index.js';
import { removeArtifactsRules } from '../../../src/tasks/remove-artifacts.js';
import { list } from '../../support/plain.js';

const SPIKY = list(400, (t) => {
  const [spike, wave, saw] = [t % 37 === 5 ? 9 : 0, Math.sin(0.9 * t), (t % 7) / 3];
  return [spike + wave / 4, spike / 2 + wave - saw, wave / 2 + saw].map((x) => Math.round(16 * x) / 8 + 0);
});

export const CATALOG = [
  {
    name: 'removeArtifacts',
    title: 'removeArtifacts',
    call: (X, options) => removeArtifacts(X, { reference: 0, sampleRate: 25, ...options }),
    data: SPIKY,
    rules: removeArtifactsRules,
    fits: true,
  },
];
