// The settings that overrule the reader's guesses.

import type { ReadOptions } from '../../io/options.js';
import type { Session } from '../session.js';
import { make, part, type View, whenChanged } from './dom.js';
import { field } from './setting.js';

interface Override {
  readonly option: keyof ReadOptions;
  readonly label: string;
  readonly flag: string;
  /** The values under their words, or the type of a box to write in. */
  readonly choices: Readonly<Record<string, string | boolean>> | 'number' | 'text';
}

const OVERRIDES: readonly Override[] = [
  { option: 'header', label: 'First line', flag: '--header', choices: { names: true, data: false } },
  {
    option: 'delimiter',
    label: 'Between values',
    flag: '--delimiter',
    choices: { comma: ',', semicolon: ';', tab: '\t', bar: '|', blanks: ' ' },
  },
  { option: 'decimal', label: 'Decimal mark', flag: '--decimal', choices: { point: 'point', comma: 'comma' } },
  { option: 'skip', label: 'Lines to pass over', flag: '--skip', choices: 'number' },
  { option: 'transpose', label: 'Each row is', flag: '--transpose', choices: { 'a channel': true } },
  { option: 'sampleRate', label: 'Rows a second', flag: '--sample-rate', choices: 'number' },
  { option: 'sheet', label: 'Sheet', flag: '--sheet', choices: 'text' },
  { option: 'array', label: 'Array or member', flag: '--array', choices: 'text' },
  { option: 'encoding', label: 'Text encoding', flag: '--encoding', choices: 'text' },
];

function controlFor({ choices }: Override): HTMLInputElement | HTMLSelectElement {
  if (typeof choices === 'string')
    return make('input', {
      type: choices,
      placeholder: 'automatic',
      ...(choices === 'number' && { min: '0', step: 'any' }),
    });
  return make(
    'select',
    {},
    make('option', { value: '' }, 'automatic'),
    ...Object.keys(choices).map((word) => make('option', {}, word)),
  );
}

function valueOf({ choices }: Override, text: string): unknown {
  return typeof choices === 'object' ? choices[text] : choices === 'number' ? Number(text) : text;
}

export function readingView(session: Session): View {
  const controls = OVERRIDES.map(controlFor);
  part('reading').append(...OVERRIDES.map(({ label, flag }, k) => field(label, flag, controls[k])));
  part('reading').addEventListener('change', () => {
    const entries = OVERRIDES.flatMap((override, k) =>
      controls[k].value === '' ? [] : [[override.option, valueOf(override, controls[k].value)] as const],
    );
    session.readWith(Object.fromEntries(entries));
  });
  return whenChanged(
    ({ reading }) => [reading],
    ({ reading }) => {
      if (Object.keys(reading).length === 0) for (const control of controls) control.value = '';
    },
  );
}
