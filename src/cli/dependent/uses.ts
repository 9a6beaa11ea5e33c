import type { DependentKinds } from '../../models/saved/dependent.js';
import type { Uses } from '../model-use.js';

export const dependentUses: Uses<DependentKinds['kind']> = {};
