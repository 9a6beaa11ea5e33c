// Installs a folder's packages if they are missing or out of date. It must run before any package is there.
// Usage: node scripts/install.mjs [folder]

import { execSync } from 'node:child_process';
import { join } from 'node:path';
import { isStale } from './freshness.mjs';

const folder = process.argv.at(2) ?? '.';
if (isStale(join(folder, 'node_modules/.package-lock.json'), [join(folder, 'package-lock.json')])) {
  console.error(`Installing the packages of ${folder === '.' ? 'the project' : folder}…`);
  execSync('npm ci --include=dev --ignore-scripts --no-audit --no-fund --loglevel=error', {
    cwd: folder,
    stdio: ['ignore', 2, 2],
  });
}
