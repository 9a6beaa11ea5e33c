import type { ShiftKinds } from '../../models/saved/shift.js';
import type { Uses } from '../model-use.js';

export const shiftUses: Uses<ShiftKinds['kind']> = {};
