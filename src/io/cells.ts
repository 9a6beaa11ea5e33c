// What the text of one cell means. Cells have been trimmed.

export type DecimalMark = '.' | ',';

const MISSING = /^(|na|n\/a|#n\/a|nan|null|none|nil|missing|\?|[-–—.]+|#[a-z/0]+[!?])$/i;
/** "none" and "-" are fair names for a category. */
const MISSING_LABEL = /^(|NA|[Nn]\/[Aa]|#N\/A|NaN|nan|null|NULL|\?)$/;
const INFINITE = /^[-+]?inf(inity)?$/i;
const DATE_OR_TIME =
  /^(\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}|\d{1,2}:\d\d|\d{1,2}[ -][a-z]{3,9}[ -]\d{2,4}|[a-z]{3,9}\.? \d{1,2},? \d{4})/i;
const PLAIN = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;
const WRITTEN: Readonly<Record<DecimalMark, RegExp>> = {
  '.': /^[-+−]?(([1-9]\d{0,2}([,'’\s]\d{3})+|\d+)(\.\d*)?|\.\d+)([ed][-+−]?\d+)?$/i,
  ',': /^[-+−]?(([1-9]\d{0,2}([.'’\s]\d{3})+|\d+)(,\d+)?|,\d+)([ed][-+−]?\d+)?$/i,
};

/** The number in a cell, or NaN. Thousands separators, a typographic minus and Fortran's exponent are understood. */
export function parseNumber(cell: string, mark: DecimalMark): number {
  if (mark === '.' && PLAIN.test(cell)) return Number(cell);
  if (!WRITTEN[mark].test(cell)) return NaN;
  const ungrouped = cell.replace(mark === '.' ? /[,'’\s]/g : /[.'’\s]/g, '');
  return Number(ungrouped.replace(',', '.').replaceAll('−', '-').replace(/d/i, 'e'));
}

export function isNumeric(cell: string): boolean {
  return WRITTEN['.'].test(cell) || WRITTEN[','].test(cell) || INFINITE.test(cell);
}

export function isMissing(cell: string): boolean {
  return MISSING.test(cell);
}

export function isMissingLabel(cell: string): boolean {
  return MISSING_LABEL.test(cell);
}

export function isDateOrTime(cell: string): boolean {
  return DATE_OR_TIME.test(cell) && !isNumeric(cell);
}

/** A cell that belongs in a row of data, as opposed to a name or a title. */
export function isValue(cell: string): boolean {
  return isNumeric(cell) || isDateOrTime(cell);
}
