import type { Command } from 'commander';

export function addRatioCommands(program: Command): void {
  void program;
}
