// The commands and their flags. Importing this runs nothing, so the report of the public API can read it.

import { Command } from 'commander';
import { version } from '../../bindings/generated/version.js';
import { addAlignCommand } from './align.js';
import { addApplyCommand } from './apply.js';
import { addCauseCommand } from './cause.js';
import { addGraphCommand } from './graph.js';
import { addMatchCommand } from './match.js';
import { addReduceCommand } from './reduce.js';
import { addSelectCommand } from './select.js';
import { addSeparateCommand } from './separate.js';
import { printError } from './terminal.js';
import { addTestCommand } from './test.js';

export const program = new Command('mercer')
  .description('Finds structure in data. Exit codes: 0 done, 1 bad data, 2 bad usage.')
  .version(version)
  .exitOverride()
  .configureOutput({
    outputError: (message) => {
      printError(
        message
          .trim()
          .replace(/^error: /, '')
          .replaceAll('\n', ' '),
      );
    },
  });
addSeparateCommand(program);
addTestCommand(program);
addSelectCommand(program);
addReduceCommand(program);
addAlignCommand(program);
addMatchCommand(program);
addGraphCommand(program);
addCauseCommand(program);
addApplyCommand(program);
