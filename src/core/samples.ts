// Two samples of the same columns, whose rows do not belong together.

import { count, describeValue, MercerError, quote } from './errors.js';
import { isRecord } from './input.js';
import { range } from './lists.js';
import { nearest } from './options.js';
import {
  describeVariable,
  pickVariables,
  readVariables,
  type TableInput,
  type Variable,
  type Variables,
} from './variables.js';

/** The two samples of a density ratio, p(numerator)/p(denominator). */
export interface RatioSamples {
  readonly numerator: TableInput;
  readonly denominator: TableInput;
}

type Pair<Item> = readonly [Item, Item];

/** The second table with its columns in the order of the first. */
function alignColumns([first, second]: Pair<Variables>, [firstName, secondName]: Pair<string>): Variables {
  const [wanted, have] = [first.names, second.names];
  const cure = 'Give both the same columns.';
  if (wanted === undefined || have === undefined) {
    if (first.columns.length === second.columns.length) return second;
    const found = `has ${count(second.columns.length, 'column')}, but ${firstName} has ${String(first.columns.length)}`;
    throw new MercerError('invalid-input', `${second.argument} ${found}. ${cure}`);
  }
  if (wanted.length === have.length && wanted.every((name, j) => name === have[j])) return second;
  for (const [table, own, others, otherName] of [
    [second, have, wanted, firstName],
    [first, wanted, have, secondName],
  ] as const) {
    const missing = others.find((name) => !own.includes(name));
    if (missing !== undefined)
      throw new MercerError(
        'invalid-input',
        `${table.argument} has no column ${quote(missing)}, but ${otherName} has one. ${cure}`,
      );
    const repeated = own.find((name, j) => own.indexOf(name) < j);
    if (repeated !== undefined)
      throw new MercerError(
        'invalid-input',
        `${table.argument} has two columns named ${quote(repeated)}, so they cannot be matched. Rename one.`,
      );
  }
  return pickVariables(
    second,
    wanted.map((name) => have.indexOf(name)),
  );
}

/** Both columns on one list of levels, the first column's own coming first. */
function shareLevels(first: Variable, second: Variable): Pair<Variable> {
  if (!first.levels || !second.levels) return [first, second];
  const levels = [...new Set([...first.levels, ...second.levels])];
  const codes = new Map(levels.map((level, code) => [level, code]));
  const recoded = second.levels.map((level) => codes.get(level) ?? 0);
  return [
    { values: first.values, levels },
    { values: second.values.map((code) => recoded[code]), levels },
  ];
}

/** Reads two tables, matches their columns (by name where both have names), and gives their categories shared levels. */
export function readTwoSamples(
  caller: string,
  names: Pair<string>,
  inputs: Pair<unknown>,
  leastRows = 2,
): Pair<Variables> {
  const [first, unaligned] = names.map((name, k) => readVariables(`${caller}: ${name}`, inputs[k]));
  const second = alignColumns([first, unaligned], names);
  const short = [first, second].find(({ rows }) => rows < leastRows);
  if (short)
    throw new MercerError(
      'invalid-input',
      `${short.argument} has ${count(short.rows, 'row')}. Pass at least ${String(leastRows)}.`,
    );
  const shared = first.columns.map((column, j) => {
    const [kind, otherKind] = [second.columns[j], column].map(({ levels }) => (levels ? 'categories' : 'numbers'));
    if (kind === otherKind) return shareLevels(column, second.columns[j]);
    throw new MercerError(
      'invalid-input',
      `${second.argument} has ${kind} in ${describeVariable(second, j)}, but ${names[0]} has ${otherKind}. Give the column one type in both.`,
    );
  });
  const columnNames = first.names ?? second.names;
  return [
    { ...first, names: columnNames, columns: shared.map(([column]) => column) },
    { ...second, names: columnNames, columns: shared.map(([, column]) => column) },
  ];
}

/** `readTwoSamples` for samples whose order matters, which are passed by name in one object. */
export function readSamples(caller: string, samples: unknown, names: Pair<string>, leastRows = 2): Pair<Variables> {
  const form = `Pass the two samples by name: ${caller}({ ${names.join(', ')} }, options).`;
  if (!isRecord(samples) || 'data' in samples || 'columns' in samples)
    throw new MercerError(
      'invalid-input',
      `${caller}: the first argument is ${isRecord(samples) ? 'one table' : describeValue(samples)}. ${form}`,
    );
  const unknown = Object.keys(samples).find((key) => !names.includes(key));
  if (unknown !== undefined)
    throw new MercerError(
      'invalid-input',
      `${caller} takes no sample ${quote(unknown)}. Did you mean "${nearest(unknown, names)}"? ${form}`,
    );
  return readTwoSamples(caller, names, [samples[names[0]], samples[names[1]]], leastRows);
}

/** The rows of two samples that were read together, the first's on top. */
export function poolSamples([first, second]: Pair<Variables>): Variables {
  const rows = first.rows + second.rows;
  const columns = range(first.columns.length).map((j) => {
    const values = new Float64Array(rows);
    values.set(first.columns[j].values);
    values.set(second.columns[j].values, first.rows);
    return { values, levels: first.columns[j].levels };
  });
  return { ...first, rows, columns };
}
