import type { Command } from 'commander';
import { addEnrolCommand } from './enrol.js';
import { addIdentifyCommand } from './identify.js';

export function addSpeakersCommand(program: Command): void {
  const speakers = program
    .command('speakers')
    .summary('learn voices, and tell who is speaking')
    .description('Learns voices from a few seconds of each, and tells which is heard in new recordings.');
  addEnrolCommand(speakers);
  addIdentifyCommand(speakers);
}
