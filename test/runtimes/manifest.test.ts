// The tarball's package.json and types, as other tools read them.

import { spawnSync } from 'node:child_process';
import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, inject, it } from 'vitest';
import { ROOT } from '../support/command.js';
import { APP, TOOLS } from './support/reference.js';

function expectToPass(script, ...args) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [script, ...args], { cwd: APP, encoding: 'utf8' });
  expect(status, stdout + stderr).toBe(0);
}

it('passes publint', () => expectToPass(`${TOOLS}/.bin/publint`, 'run', inject('tarball'), '--strict'));

it('passes arethetypeswrong', () => expectToPass(`${TOOLS}/.bin/attw`, inject('tarball'), '--no-definitely-typed'));

it.each([
  ['typed.mts', '--module nodenext'],
  ['typed.cts', '--module node16'],
  ['typed.mts', '--module preserve --customConditions workerd'],
])("type-checks a user's %s with %s, and without the types of Node or of the DOM", (file, flags) => {
  copyFileSync(join(ROOT, 'test/runtimes/app/typed.mts'), join(APP, file));
  const compiler = `${ROOT}/node_modules/typescript/bin/tsc`;
  expectToPass(compiler, file, '--noEmit', '--strict', '--lib', 'es2022', ...flags.split(' '));
});
