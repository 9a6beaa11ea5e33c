#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import { version } from '../../bindings/generated/version.js';
import { MercerError } from '../core/errors.js';
import { addSeparateCommand } from './separate.js';
import { printLines } from './terminal.js';

const BAD_DATA = 1;
const BAD_USAGE = 2;

function printError(message: string): void {
  printLines([`mercer: ${message}`], process.stderr);
}

// A reader such as `head` may close the pipe once it has enough.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

const program = new Command('mercer')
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

program.parseAsync().catch((error: unknown) => {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : BAD_USAGE;
  } else if (error instanceof MercerError) {
    printError(error.message);
    process.exitCode = error.code === 'invalid-option' ? BAD_USAGE : BAD_DATA;
  } else {
    throw error;
  }
});
