import type { Command } from 'commander';

export function addChangesCommands(program: Command): void {
  void program;
}
