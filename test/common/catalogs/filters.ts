// The catalog's entries for the Butterworth filters.

import { bandPass, bandPassRules, filterRules, highPass, lowPass } from '../../../src/audio/filters.js';
import { gaussian } from '../../support/plain.js';

const SIGNALS = gaussian(200, 2, 1).map((row) => row.map((x) => Math.round(8 * x) / 8 + 0));

const entry = (name, filter, rules, edges) => ({
  name,
  title: name,
  call: (X, options) => filter(X, { sampleRate: 100, ...edges, ...options }),
  data: SIGNALS,
  rules,
});

export const CATALOG = [
  entry('highPass', highPass, filterRules, { cutoff: 5 }),
  entry('lowPass', lowPass, filterRules, { cutoff: 20 }),
  entry('bandPass', bandPass, bandPassRules, { low: 5, high: 20 }),
];
