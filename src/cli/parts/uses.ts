import type { PartsKinds } from '../../models/saved/parts.js';
import type { Uses } from '../model-use.js';

export const partsUses: Uses<PartsKinds['kind']> = {};
