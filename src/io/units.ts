// Units, as they stand in a column's name or in a row under the header.

const PREFIXED = /^[nuµμmckMG]?(s|m|g|V|A|W|Wh|J|N|T|Hz|Pa|bar|l|L|mol|ohm|Ω)([/·*^²³].*|\d)?$/;
const SPELT =
  /^([[(].*[\])]|[-%‰]|°.?|deg\.? ?\w*|rad(\/.*)?|(milli|micro)?(volts?|sec(ond)?s?)|min|h|K|dB\w*|ppm|rpm|bpm|counts?|a\.?u\.?)$/i;

export const isUnit = (cell: string): boolean => PREFIXED.test(cell) || SPELT.test(cell);

const SECONDS: readonly (readonly [string, number])[] = [
  ['ms|msecs?|millis\\w*', 1e-3],
  ['[uµμ]s|usecs?|micros\\w*', 1e-6],
  ['ns|nanos\\w*', 1e-9],
  ['s|secs?|seconds?', 1],
  ['mins?|minutes?', 60],
  ['h|hrs?|hours?', 3600],
  ['d|days?', 86_400],
  ['yrs?|years?', 31_557_600],
];

/** The seconds in the unit of time that a name such as "time (ms)" or "timeMs" mentions. */
export function secondsIn(name: string): number | undefined {
  const words = name.replace(/([a-z]{2})([A-Z])/g, '$1 $2');
  return SECONDS.find(([spellings]) => new RegExp(`(^|[^a-z])(${spellings})($|[^a-z])`, 'i').test(words))?.[1];
}
