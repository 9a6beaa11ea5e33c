// Builds whatever is out of date: the core, then the package in dist/.

import { writeFileSync } from 'node:fs';
import { buildCore } from './build-core.mjs';
import { buildPackage, COMMAND } from './build-package.mjs';
import { isStale } from './freshness.mjs';

const STAMP = 'build/package.stamp';

buildCore();
const sources = ['src', 'bindings', 'scripts', 'tsconfig.json', 'tsconfig.build.json'];
if (isStale(STAMP, sources) || isStale(COMMAND, sources)) {
  console.error('Building the package…');
  await buildPackage();
  writeFileSync(STAMP, '');
}
