// The manual's lists hold what the sources hold, and nothing else.

import { readdirSync } from 'node:fs';
import { expect, it } from 'vitest';
import { program } from '../../src/cli/program.js';
import { RESTORERS } from '../../src/models/saved/kinds.js';
import { ROOT } from '../support/command.js';
import { PAGES, proseOf, textOf, unknownWords } from '../support/manual.js';

const found = (text, pattern) => [...new Set(Array.from(text.matchAll(pattern), (match) => match[1]))].sort();

/** The first word in code of each row of the tables under a heading, but for their headers. */
function listedUnder(page, heading) {
  const section = textOf(page).split(`\n## ${heading}\n`)[1].split('\n## ')[0];
  return found(section, /^\| \[?`([\w-]+).*\n(?!\| -)/gm);
}

const ERRORS = found(/type ErrorCode =[^;]*/.exec(textOf('bindings/errors.ts'))[0], /'(.*?)'/g);

it('lists each error code', () => {
  expect(listedUnder('docs/conventions.md', 'Errors')).toEqual(ERRORS);
});

it('lists each warning code', () => {
  const files = readdirSync(`${ROOT}/src`, { recursive: true }).filter((name) => name.endsWith('.ts'));
  const values = found(files.map((name) => textOf(`src/${name}`)).join('\n'), /\bcode: ([^,\n]*)/g);
  const warnings = found(values.join('\n'), /'([a-z-]+)'/g).filter((code) => !ERRORS.includes(code));
  expect(listedUnder('docs/conventions.md', 'Warnings')).toEqual(warnings);
});

it('lists each kind of saved model', () => {
  expect(listedUnder('docs/models.md', 'Kinds')).toEqual(Object.keys(RESTORERS).sort());
});

it('lists each command', () => {
  expect(listedUnder('docs/command.md', 'Commands')).toEqual(program.commands.map((child) => child.name()).sort());
});

it('names no command or flag that does not exist', () => {
  const unknown = PAGES.flatMap((page) =>
    found(proseOf(page), /`(?:npx )?mercer ([^`]+)`/g).flatMap((call) =>
      unknownWords(program, call.split(/\s+/)).map((word) => `${page}: ${word}`),
    ),
  );
  expect(unknown).toEqual([]);
});
