#!/usr/bin/env node
import { CommanderError } from 'commander';
import { MercerError } from '../core/errors.js';
import { program } from './program.js';
import { printError } from './terminal.js';

const BAD_DATA = 1;
const BAD_USAGE = 2;

// A reader such as `head` may close the pipe once it has enough.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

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
