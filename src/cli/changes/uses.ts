import type { ChangesKinds } from '../../models/saved/changes.js';
import type { Uses } from '../model-use.js';

export const changesUses: Uses<ChangesKinds['kind']> = {};
