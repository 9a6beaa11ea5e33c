import type { NeuralKinds } from '../../models/saved/neural.js';
import type { Uses } from '../model-use.js';

export const neuralUses: Uses<NeuralKinds['kind']> = {};
