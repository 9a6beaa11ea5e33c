// Reads two samples of the same columns, each from its own file.

import type { TableInput } from '../../core/variables.js';
import { type NamedTable, shareColumns } from '../../io/samples.js';
import { chooseVariables, REST, type VariableChoice } from '../../io/variables.js';
import { displayName, namingFile, readTableFile } from '../arguments.js';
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
  const read = (file: string): Promise<NamedTable & { choice: VariableChoice }> =>
    readTableFile(file, flags, (table) => {
      const choice = chooseVariables(table, flags, { '--columns': REST }, false);
      return { name: displayName(file), table, usable: choice.groups[0], choice };
    });
  const both = [await read(files[0]), await read(files[1])];
  const { columns, notes } = shareColumns(both[0], both[1], lonely);
  const inputs = both.map(({ table, choice }, k) => {
    const checked = namingFile(files[k], () =>
      chooseVariables(table, { time: flags.time }, { '--columns': columns[k] }),
    );
    return { ...checked, file: files[k], notes: k === 0 ? choice.notes : [...checked.notes, ...notes] };
  });
  const named = columns[both[0].table.hasHeader ? 0 : 1];
  return {
    inputs,
    tables: columns.map((own) => ({ columns: own.map(({ values }, j) => ({ name: named[j].name, values })) })),
  };
}
