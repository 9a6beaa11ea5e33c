import type { Command } from 'commander';
import { addClassifyCommand } from './classify.js';

export function addClassificationCommands(program: Command): void {
  addClassifyCommand(program);
}
