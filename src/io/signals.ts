// Decides which columns of a table are signals, and which only say when or what a row is.

import { MercerError, quote } from '../core/errors.js';
import { Matrix } from '../core/matrix.js';
import { nearest } from '../core/options.js';
import { isDateOrTime, isMissing } from './cells.js';
import { type Column, describeColumn, type NumberColumn, type Table } from './table.js';

const TIME_NAME =
  /^(t|n|#|id|idx|index|row|frame|samples?|ms|secs?|seconds|year|date|time|timestamp|elapsed|unnamed: 0)(?![a-z0-9])/i;
/** In fewer rows a signal can rise evenly by chance. */
const LEAST_ROWS_FOR_GUESS = 8;

export interface ColumnChoice {
  /** Columns, their names, numbers counted from 1, and ranges such as "2-9". Default: every numeric column but time. */
  readonly columns?: readonly (Column | string)[] | undefined;
  /** The time column; `false` if there is none. Default: recognised by its steps and its name. */
  readonly time?: string | false | undefined;
}

export interface Signals {
  readonly data: Matrix;
  readonly channels: readonly NumberColumn[];
  /** The column that places each row, if there is one. */
  readonly time: Column | undefined;
  /** Time, index and text columns. They stay out of the fit and are copied to the output. */
  readonly carried: readonly Column[];
  readonly notes: readonly string[];
}

/** A column that never falls, and either is named like a time or rises in mostly even steps. Sorted data do not. */
function countsUp(column: Column): boolean {
  if (column.kind === 'text') return isDateOrTime(column.values[0]);
  const { values } = column;
  if (values.length === 1) return TIME_NAME.test(column.name);
  if (!values.every((value, i) => i === 0 || value >= values[i - 1]) || !(values[values.length - 1] > values[0]))
    return false;
  if (TIME_NAME.test(column.name)) return true;
  if (values.length < LEAST_ROWS_FOR_GUESS) return false;
  const steps = Float64Array.from(values.slice(1), (value, i) => value - values[i]).sort();
  const median = steps[steps.length >> 1];
  if (steps.filter((step) => Math.abs(step - median) < median / 2).length >= 0.8 * steps.length) return true;
  // A clock printed with too few digits repeats values, but stays within one tick of a straight line.
  const slope = (values[values.length - 1] - values[0]) / steps.length;
  const tick = steps[steps.length - 1];
  return (
    steps.length * slope > 20 * tick &&
    values.every((value, i) => Math.abs(value - values[0] - i * slope) <= 1.01 * tick)
  );
}

function findColumns({ columns }: Table, reference: Column | string): readonly Column[] {
  if (typeof reference !== 'string') return [reference];
  const named =
    columns.find(({ name }) => name === reference) ??
    columns.find(({ name }) => name.toLowerCase() === reference.toLowerCase());
  if (named) return [named];
  const span = /^(\d+)(?:-(\d+))?$/.exec(reference);
  const [first, last] = [Number(span?.[1]), Number(span?.at(2) ?? span?.[1])];
  if (first >= 1 && first <= last && last <= columns.length) return columns.slice(first - 1, last);
  const cure = span
    ? `Use numbers from 1 to ${String(columns.length)}.`
    : `Did you mean ${quote(
        nearest(
          reference,
          columns.map(({ name }) => name),
        ),
      )}?`;
  throw new MercerError('invalid-option', `The file has no column ${quote(reference)}. ${cure}`);
}

function requireNumbers(column: Column): NumberColumn {
  if (column.kind === 'text') {
    throw new MercerError(
      'invalid-input',
      `The text in ${describeColumn(column)} is no signal. Leave it out of --columns.`,
    );
  }
  if (column.flaw === undefined) return column;
  const { line, cell } = column.flaw;
  const found = isMissing(cell)
    ? `a missing value${cell === '' ? '' : ` (${quote(cell)})`}`
    : `${quote(cell)}, which is not a finite number,`;
  throw new MercerError(
    'invalid-input',
    `Line ${String(line)} has ${found} in ${describeColumn(column)}. Mend or remove that line, or choose other columns with --columns.`,
  );
}

/** A spreadsheet's sums under the data would count as one huge sample. */
function refuseTotals({ columns }: Table): void {
  for (const { values } of columns.filter((column) => column.kind === 'text')) {
    const label = values[values.length - 1];
    if (/^((grand )?totals?|sum):?$/i.test(label) && values.indexOf(label) === values.length - 1) {
      throw new MercerError('invalid-file', `The last row is labelled ${quote(label)}, so it is no sample. Remove it.`);
    }
  }
}

export function chooseSignals(table: Table, choice: ColumnChoice = {}): Signals {
  refuseTotals(table);
  const listed = choice.columns && [...new Set(choice.columns.flatMap((reference) => findColumns(table, reference)))];
  const named = typeof choice.time === 'string' ? findColumns(table, choice.time) : [];
  const guessed =
    choice.time === false
      ? []
      : table.columns.filter((column) => !listed?.includes(column) && !named.includes(column) && countsUp(column));
  const clocks = [...named, ...guessed];
  const carried = table.columns.filter(
    (column) => clocks.includes(column) || (column.kind === 'text' && !listed?.includes(column)),
  );
  const channels = (listed ?? table.columns).filter((column) => !carried.includes(column)).map(requireNumbers);
  if (channels.length === 0) {
    throw new MercerError(
      'invalid-input',
      'No column is left as a signal; all are time or text. Choose some with --columns, or check --delimiter.',
    );
  }
  const notes = carried.map((column) => {
    const reason = clocks.includes(column) ? 'it is a time or index column' : 'it holds text';
    return `Left ${describeColumn(column)} out of the fit: ${reason}.${guessed.includes(column) && column.kind === 'number' ? ' --no-time keeps it in.' : ''}`;
  });
  return {
    data: Matrix.fromColumns(
      channels.map(({ values }) => values),
      table.hasHeader ? channels.map(({ name }) => name) : undefined,
    ),
    channels,
    time: clocks.find((column) => TIME_NAME.test(column.name) && /^(t|date)/i.test(column.name)) ?? clocks.at(0),
    carried,
    notes: [...table.notes, ...notes],
  };
}
