import type { ClassificationKinds } from '../../models/saved/classification.js';
import type { Uses } from '../model-use.js';

export const classificationUses: Uses<ClassificationKinds['kind']> = {};
