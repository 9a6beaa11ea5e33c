// Writes what follows from the public API: its reference, and the entries of package.json. It needs a build.
// Usage: node scripts/api.mjs [--check]. With --check it writes nothing, and fails if a file is out of date
// or a doc comment is missing.

import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import writeFileAtomic from 'write-file-atomic';
import { reference } from './api-pages.mjs';
import { manifestEntries } from './subpaths.mjs';

const FOLDER = 'docs/api';

/** @returns {Promise<import('commander').Command>} */
async function builtCommand() {
  /** @type {unknown} */
  const built = await import(pathToFileURL(resolve('dist/esm/src/cli/program.js')).href);
  return /** @type {{ program: import('commander').Command }} */ (built).program;
}

/** @returns {string} */
function manifest() {
  /** @type {unknown} */
  const current = JSON.parse(readFileSync('package.json', 'utf8'));
  return `${JSON.stringify({ .../** @type {object} */ (current), ...manifestEntries() }, null, 2)}\n`;
}

const isCheck = process.argv.includes('--check');
const { pages, gaps } = reference(await builtCommand());
/** @type {Record<string, string>} */
const files = { 'package.json': manifest(), ...pages };

/** @type {(path: string, mend: () => void) => void} */
const outdated = (path, mend) => {
  if (isCheck) {
    console.error(`${path} does not match the public API. Run npm run api, and read the diff for breaks.`);
    process.exitCode = 1;
  } else {
    mend();
    console.error(`Updated ${path}.`);
  }
};

mkdirSync(FOLDER, { recursive: true });
for (const path of readdirSync(FOLDER).map((name) => `${FOLDER}/${name}`)) {
  if (!(path in files)) outdated(path, rmSync.bind(null, path));
}
for (const [path, wanted] of Object.entries(files)) {
  if (existsSync(path) && readFileSync(path, 'utf8').replaceAll('\r\n', '\n') === wanted) continue;
  outdated(path, () => {
    writeFileAtomic.sync(path, wanted);
  });
}
for (const gap of gaps) console.error(gap);
if (isCheck && gaps.length > 0) process.exitCode = 1;
