import type { Classifier } from '../classifier.js';
import { restoreClassifier } from './classifier.js';

export type ShiftKinds = Classifier;

export const SHIFT_RESTORERS = { classifier: restoreClassifier };
