import type { Command } from 'commander';
import { addDriftCommand } from './drift.js';
import { addOutliersCommand } from './outliers.js';
import { addWeightsCommand } from './weights.js';

export function addRatioCommands(program: Command): void {
  addDriftCommand(program);
  addOutliersCommand(program);
  addWeightsCommand(program);
}
