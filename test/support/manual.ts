// The README and the pages under docs/, as text and as code blocks.

import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './command.js';

const FENCED = /^ *```(.*)\n([^]*?)^ *```$/gm;

export const PAGES = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'), { recursive: true })
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name.replaceAll('\\', '/')}`)
    .sort(),
];

export const textOf = (path) => readFileSync(join(ROOT, path), 'utf8').replaceAll('\r\n', '\n');
export const proseOf = (page) => textOf(page).replace(FENCED, '');

export function blocksOf(page) {
  const text = textOf(page);
  return Array.from(text.matchAll(FENCED), ({ 1: language, 2: code, index }) => ({
    page,
    place: `${page}:${text.slice(0, index).split('\n').length}`,
    language,
    code,
  }));
}

/** What a call of `mercer`, given as its words, names that the commander `program` lacks. */
export function unknownWords(program, words) {
  let command = program;
  let at = 0;
  for (; command.commands.length > 0 && /^[a-z]/.test(words[at] ?? ''); at++) {
    command = command.commands.find((child) => child.name() === words[at]);
    if (command === undefined) return [words[at]];
  }
  const flags = ['--help', ...command.options.map(({ long }) => long)];
  return words.slice(at).filter((word) => word.startsWith('--') && !flags.includes(word.split('=')[0]));
}
