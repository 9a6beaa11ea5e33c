// The commands and their flags. Importing this runs nothing, so the report of the public API can read it.

import { Command } from 'commander';
import { version } from '../../bindings/generated/version.js';
import { addApplyCommand } from './apply.js';
import { addSpeakersCommand } from './audio/index.js';
import { addChangesCommands } from './changes/index.js';
import { addClusteringCommands } from './clustering/index.js';
import { addCleanCommand } from './clean/index.js';
import { addDependenceCommands } from './dependence/index.js';
import { addInspectCommand } from './inspect.js';
import { addClassificationCommands } from './classification/index.js';
import { addPlaygroundCommand } from './playground.js';
import { addRatioCommands } from './ratio/index.js';
import { addSeparateCommand } from './separate.js';
import { printError } from './terminal.js';
import { addWorkerCommand } from './worker.js';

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
          // A mistyped flag is echoed with its value, which may be a URL with a password.
          .replace(/:\/\/.*@/g, '://…@')
          .replaceAll('\n', ' '),
      );
    },
  });
addSeparateCommand(program);
addCleanCommand(program);
addDependenceCommands(program);
addRatioCommands(program);
addChangesCommands(program);
addClusteringCommands(program);
addClassificationCommands(program);
addSpeakersCommand(program);
addApplyCommand(program);
addInspectCommand(program);
addPlaygroundCommand(program);
addWorkerCommand(program);
