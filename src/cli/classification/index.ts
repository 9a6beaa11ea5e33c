import type { Command } from 'commander';

export function addClassificationCommands(program: Command): void {
  void program;
}
