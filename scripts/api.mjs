// Writes what follows from the public API: its report, and the entries of package.json. It reads the built package.
// Usage: node scripts/api.mjs [--check]. With --check it writes nothing, and fails if a file is out of date.

import { existsSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import writeFileAtomic from 'write-file-atomic';
import { describeEntries } from './api-types.mjs';
import { entryOf, manifestEntries, specifierOf, SUBPATHS } from './subpaths.mjs';

/**
 * @param {string} title
 * @param {readonly string[]} lines
 * @returns {string}
 */
function section(title, lines) {
  return `## ${title}\n\n\`\`\`text\n${lines.join('\n')}\n\`\`\`\n`;
}

/**
 * @param {import('commander').Command} command
 * @param {string} prefix
 * @returns {string[]}
 */
function describeCommand(command, prefix) {
  const name = `${prefix}${command.name()}`;
  const flags = command.options.map((option) => {
    const choices = option.argChoices === undefined ? '' : ` one of ${option.argChoices.join(', ')}`;
    const preset = option.defaultValue === undefined ? '' : ` = ${JSON.stringify(option.defaultValue)}`;
    return `  ${option.flags}${choices}${preset}`;
  });
  return [
    `${name} ${command.usage()}`,
    ...flags.sort(),
    ...command.commands.flatMap((child) => describeCommand(child, `${name} `)),
  ];
}

/** @returns {Promise<string>} */
async function report() {
  /** @type {unknown} */
  const built = await import(pathToFileURL(resolve('dist/esm/src/cli/program.js')).href);
  const { program } = /** @type {{ program: import('commander').Command }} */ (built);
  const entries = describeEntries(SUBPATHS.map((subpath) => `dist/esm/${entryOf(subpath)}.d.ts`));
  return [
    '# Public API\n',
    'Written by `npm run api`, and checked in CI. A line that changes or goes may break a program.\n',
    ...SUBPATHS.map((subpath, k) => section(`\`${specifierOf(subpath)}\``, entries[k])),
    section('The command', describeCommand(program, '')),
  ].join('\n');
}

/** @returns {string} */
function manifest() {
  /** @type {unknown} */
  const current = JSON.parse(readFileSync('package.json', 'utf8'));
  return `${JSON.stringify({ .../** @type {object} */ (current), ...manifestEntries() }, null, 2)}\n`;
}

for (const [path, wanted] of Object.entries({ 'package.json': manifest(), 'docs/api.md': await report() })) {
  if (existsSync(path) && readFileSync(path, 'utf8').replaceAll('\r\n', '\n') === wanted) continue;
  if (process.argv.includes('--check')) {
    console.error(`${path} does not match the public API. Run npm run api, and read the diff for breaks.`);
    process.exitCode = 1;
  } else {
    writeFileAtomic.sync(path, wanted);
    console.error(`Wrote ${path}.`);
  }
}
