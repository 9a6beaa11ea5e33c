// Reads two samples of the same columns, each from its own file.

import { chooseSamples, type SampleFiles } from '../../reports/samples.js';
import { parseTable } from '../arguments.js';
import { readInput } from '../files.js';
import type { TaskFlags } from '../task.js';
import { refuseTwoFromStandardInput } from '../two-files.js';

export type { SampleFiles };

export async function readSampleFiles(
  files: readonly string[],
  flags: TaskFlags,
  lonely: 'refuse' | 'leave-out',
): Promise<SampleFiles> {
  refuseTwoFromStandardInput(files);
  const tables = [];
  for (const file of files.slice(0, 2)) tables.push(parseTable(file, await readInput(file), flags));
  return chooseSamples(files, tables, flags, lonely);
}
