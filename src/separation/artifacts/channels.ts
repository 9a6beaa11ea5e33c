// What a recording's channels are, going by their names, and which of them the caller means.

import { electrodeOf } from '../../core/electrodes.js';
import { count, describeValue, MercerError, quote } from '../../core/errors.js';
import { isList, type MatrixInput, type NumericTable, readColumns, readTable } from '../../core/input.js';
import { range } from '../../core/lists.js';
import { nearest } from '../../core/options.js';

/** Columns by name, or by index from 0. */
export type ColumnList = string | number | readonly (string | number)[];

/** A `lead` watches the eyes or the heart, and a `sensor` measures something other than the head's voltage. */
export type ChannelKind = 'lead' | 'sensor' | 'electrode' | 'unknown';

const LEAD = /eog|(?<![a-z])e[ck]g|^(eyes?|[lr]oc|heart)(?![a-z])/i;
const SENSOR =
  /emg|^(acc(el\w*)?|gyro?\w*|mag(n\w*)?|resp\w*|temp(erature)?|s[ap]o2|pleth|pulse|ppg|gsr|eda|trig(gers?)?|status|sti|stim|markers?|events?|counter|battery|mains|hum|time(stamps?)?)[xyz]?(?![a-z])/i;
const ELECTRODE = /^(fp|af|f|ft|fc|t|c|tp|cp|p|po|o|i)(z|\d\d?)(-|$)/;
/** From the eyes backwards. The first row that a recording has is its reference. */
const FRONTAL_ROWS = [/^(fp[12z]|af[78])(-|$)/, /^af(z|\d)(-|$)/, /^f[z1-6](-|$)/];
/** These see the eyes move sideways. */
const TEMPLES = /^f[78](-|$)/;

export function kindOf(name = ''): ChannelKind {
  if (LEAD.test(name)) return 'lead';
  if (SENSOR.test(name)) return 'sensor';
  return ELECTRODE.test(electrodeOf(name)) ? 'electrode' : 'unknown';
}

function findColumn(option: string, wanted: unknown, { cols, names }: NumericTable): number {
  const fail = (cure: string): MercerError =>
    new MercerError(
      'invalid-option',
      `removeArtifacts: ${option} must be among the columns of X, and ${describeValue(wanted)} is not. ${cure}`,
    );
  if (typeof wanted !== 'string') {
    if (typeof wanted === 'number' && Number.isInteger(wanted) && wanted >= 0 && wanted < cols) return wanted;
    const asSignal = option === 'reference' ? ', or a signal with a value for each row' : '';
    throw fail(`Pass names, or indices from 0 to ${String(cols - 1)}${asSignal}.`);
  }
  if (names === undefined) throw fail('X has no names, so pass indices.');
  const exact = names.indexOf(wanted);
  const found = exact >= 0 ? exact : names.map(electrodeOf).indexOf(electrodeOf(wanted));
  if (found < 0) throw fail(`Did you mean ${quote(nearest(wanted, names))}?`);
  return found;
}

function findColumns(option: string, list: ColumnList, table: NumericTable): number[] {
  const wanted = isList(list) ? Array.from<unknown>(list) : [list];
  return [...new Set(wanted.map((one) => findColumn(option, one, table)))];
}

/** Either columns of the recording, or signals of their own. Neither, if the caller named nothing. */
export interface GivenReference {
  readonly columns?: readonly number[];
  readonly signals?: NumericTable;
}

/** There are more rows than columns, so a list of numbers as long as the recording is a signal and no list of indices. */
export function readReference(reference: ColumnList | MatrixInput | undefined, table: NumericTable): GivenReference {
  if (reference === undefined) return {};
  const first: unknown = isList(reference) ? reference[0] : reference;
  const listsColumns = typeof first === 'number' && !(isList(reference) && reference.length > table.cols);
  if (typeof first === 'string' || listsColumns)
    return { columns: findColumns('reference', reference as ColumnList, table) };
  const argument = 'removeArtifacts: reference';
  const isByChannel = isList(reference) && isList(first) && first.length === table.rows;
  const signals = isByChannel ? readColumns(argument, reference, undefined) : readTable(argument, reference);
  if (signals.rows === table.rows) return { signals };
  throw new MercerError(
    'invalid-input',
    `${argument} has ${count(signals.rows, 'row')}, and X has ${String(table.rows)}. Give it a value for each row of X.`,
  );
}

/** The leads on the eyes and the heart. Where the eyes have none, the foremost electrodes stand in. */
function defaultReference(names: readonly string[] | undefined, isLive: readonly boolean[]): number[] {
  const live = range(isLive.length).filter((j) => isLive[j]);
  const nameOf = (j: number): string => names?.[j] ?? '';
  const leads = live.filter((j) => kindOf(nameOf(j)) === 'lead');
  if (leads.some((j) => !/e[ck]g|heart/i.test(nameOf(j)))) return leads;
  const matching = (pattern: RegExp): number[] => live.filter((j) => pattern.test(electrodeOf(nameOf(j))));
  return [...leads, ...(FRONTAL_ROWS.map(matching).find((row) => row.length > 0) ?? []), ...matching(TEMPLES)];
}

/** The part that each column plays. All are indices into the recording, and none is of a flat column. */
export interface Roles {
  readonly reference: readonly number[];
  readonly cleaned: readonly number[];
  /** The cleaned columns, then the references that help to find the artifacts but keep their own values. */
  readonly fitted: readonly number[];
}

export function assignRoles(
  table: NumericTable,
  isLive: readonly boolean[],
  given: GivenReference,
  channels: ColumnList | undefined,
): Roles {
  const { names, cols } = table;
  const live = (columns: readonly number[]): number[] => columns.filter((j) => isLive[j]);
  const reference = given.signals ? [] : live(given.columns ?? defaultReference(names, isLive));
  if (given.columns && reference.length === 0) throw flatReference();
  if (!given.signals && reference.length === 0) {
    const cause = names ? 'no live column is named as an EOG or ECG lead or a frontal electrode' : 'X has no names';
    throw new MercerError(
      'invalid-option',
      `removeArtifacts needs a reference, as ${cause}. Give the channels in which the artifact is plainest.`,
    );
  }
  const isOfTheHead = (j: number): boolean => !['lead', 'sensor'].includes(kindOf(names?.[j]));
  const cleaned = live(
    channels === undefined ? range(cols).filter(isOfTheHead) : findColumns('channels', channels, table),
  );
  const fitted = [...new Set([...cleaned, ...reference])];
  if (cleaned.length > 0 && fitted.length > 1) return { reference, cleaned, fitted };
  throw new MercerError(
    'degenerate-data',
    `removeArtifacts: X has ${count(cleaned.length, 'channel')} to clean that ${cleaned.length === 1 ? 'is' : 'are'} not flat, which is too few to separate. Pass more channels, or list them yourself.`,
  );
}

export function flatReference(): MercerError {
  return new MercerError(
    'degenerate-data',
    'removeArtifacts: the reference is flat, so nothing can follow it. Give a channel in which the artifact shows.',
  );
}
