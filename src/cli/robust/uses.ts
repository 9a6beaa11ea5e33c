import type { RobustKinds } from '../../models/saved/robust.js';
import type { Uses } from '../model-use.js';

export const robustUses: Uses<RobustKinds['kind']> = {};
