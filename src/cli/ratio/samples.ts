// Reads two samples of the same columns, each from its own file.

import type { TableInput } from '../../core/variables.js';
import { type NamedTable, shareColumns } from '../../io/samples.js';
import { chooseVariables, REST, type VariableChoice } from '../../io/variables.js';
import { chooseFrom, displayName, namingFile, parseTable } from '../arguments.js';
import { readInput } from '../files.js';
import type { Report, TaskFlags } from '../task.js';
import { refuseTwoFromStandardInput } from '../two-files.js';

export interface SampleFiles {
  readonly inputs: Report['inputs'];
  /** For the library: the same columns, in one order and under the same names. */
  readonly tables: readonly TableInput[];
}

/** The first file decides which columns are times or identifiers. */
export async function readSampleFiles(
  files: readonly string[],
  flags: TaskFlags,
  lonely: 'refuse' | 'leave-out',
): Promise<SampleFiles> {
  refuseTwoFromStandardInput(files);
  const read = async (file: string): Promise<NamedTable & { choice: VariableChoice }> => {
    const table = parseTable(file, await readInput(file), flags);
    const choice = namingFile(file, () => chooseVariables(table, flags, { '--columns': REST }, false));
    return { name: displayName(file), table, usable: choice.groups[0], choice };
  };
  const both = [await read(files[0]), await read(files[1])];
  const { columns, notes } = shareColumns(both[0], both[1], lonely);
  const inputs = both.map(({ table, choice }, k) => {
    const checked = chooseFrom(files[k], table, flags, (mended) => {
      const shared = columns[k].map(({ position }) => mended.columns[position - 1]);
      return chooseVariables(mended, { time: flags.time }, { '--columns': shared });
    });
    const all = k === 0 ? [...new Set([...choice.notes, ...checked.notes])] : [...checked.notes, ...notes];
    return { ...checked, file: files[k], notes: all };
  });
  const named = columns[both[0].table.hasHeader ? 0 : 1];
  return {
    inputs,
    tables: inputs.map(({ groups: [own] }) => ({
      columns: own.map(({ values }, j) => ({ name: named[j].name, values })),
    })),
  };
}
