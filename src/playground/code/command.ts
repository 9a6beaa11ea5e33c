// The command line that gives the page's result.

import { shellWord } from './quoting.js';

type Value = string | number | boolean | readonly (string | number)[] | undefined;

function wordsOf([key, value]: [string, Value]): string[] {
  const flag = key.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
  if (value === undefined) return [];
  if (typeof value === 'boolean') return [value ? `--${flag}` : `--no-${flag}`];
  return [`--${flag}`, shellWord(value === '\t' ? 'tab' : String(value))];
}

/** `flags` are named as the library's options are. */
export function commandLine(command: string, files: readonly File[], flags: Readonly<Record<string, Value>>): string {
  const paths = files.map(({ name }) => shellWord(name.startsWith('-') ? `./${name}` : name));
  return ['npx mercer', command, ...paths, ...Object.entries(flags).flatMap(wordsOf)].join(' ');
}
