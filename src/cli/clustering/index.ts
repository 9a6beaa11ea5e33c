import type { Command } from 'commander';

export function addClusteringCommands(program: Command): void {
  void program;
}
