import type { Command } from 'commander';
import { addAlignCommand } from './align.js';
import { addCauseCommand } from './cause.js';
import { addGraphCommand } from './graph.js';
import { addMatchCommand } from './match.js';
import { addReduceCommand } from './reduce.js';
import { addSelectCommand } from './select.js';
import { addTestCommand } from './test.js';

export function addDependenceCommands(program: Command): void {
  addTestCommand(program);
  addSelectCommand(program);
  addReduceCommand(program);
  addAlignCommand(program);
  addMatchCommand(program);
  addGraphCommand(program);
  addCauseCommand(program);
}
