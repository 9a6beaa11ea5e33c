// Installs the packed package into a new project, beside the files of app/ and the examples.

import { cpSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { simulatedRecording } from '../../../src/datasets/index.js';
import { saveModel, separate } from '../../../src/index.js';
import { install, pack } from '../../support/npm.js';
import { PORTABLE } from '../../support/subpaths.js';

/** A module that imports every subpath, each from `locate(specifier)`. */
function importAll(locate) {
  const imports = PORTABLE.map((specifier, k) => `import * as subpath${k} from '${locate(specifier)}';`);
  const entries = PORTABLE.map((specifier, k) => `'${specifier}': subpath${k}`);
  return `${imports.join('\n')}\nexport const subpaths = { ${entries.join(', ')} };`;
}

export default function setup({ provide }) {
  const app = realpathSync(mkdtempSync(join(tmpdir(), 'mercer-runtimes-')));
  const tarball = pack(app);
  install(app, tarball);
  cpSync('test/runtimes/app', app, { recursive: true });
  cpSync('examples', join(app, 'examples'), { recursive: true });

  // The data are made once, since engines differ in the last bits of Math.sin and Math.exp.
  const rows = simulatedRecording({ rows: 1000 }).data.toArray();
  const job = { rows, saved: saveModel(separate(rows).model) };
  const generated = {
    'job.js': `export const job = ${JSON.stringify(job)};`,
    'subpaths.js': importAll((specifier) => specifier),
    'subpaths-by-url.js': importAll((specifier) => `${specifier.replace('mercer', '/dist/bundled/src')}/index.js`),
    'subpaths.cjs': PORTABLE.map((specifier) => `exports['${specifier}'] = require('${specifier}');`).join('\n'),
  };
  for (const [name, code] of Object.entries(generated)) writeFileSync(join(app, name), code);

  provide('app', app);
  provide('tarball', tarball);
  provide('job', job);
  return () => rmSync(app, { recursive: true, force: true });
}
