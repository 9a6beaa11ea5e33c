// Node, Deno and Bun, each with import and with require.

import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { APP, expectSameAsNode, TOOLS } from './support/reference.js';

/** npm installs only the packages of binaries that suit this machine. */
const binary = (scope, name) => `${TOOLS}/${scope}/${readdirSync(`${TOOLS}/${scope}`).sort()[0]}/${name}`;
const env = { ...process.env, DENO_NO_UPDATE_CHECK: '1', DENO_DIR: `${APP}/.deno`, DO_NOT_TRACK: '1' };

describe.each([
  ['Node 20.0', [`${TOOLS}/node-oldest/bin/node`], false],
  [`Node ${process.versions.node}`, [process.execPath], true],
  ['the current Node', [`${TOOLS}/node-current/bin/node`], true],
  ['Deno', [binary('@deno', 'deno'), 'run', '--allow-read'], true],
  ['Bun', [binary('@oven', 'bin/bun'), '--no-install'], true],
])('%s', (_, [command, ...args], requiresModules) => {
  const run = (file) => JSON.parse(execFileSync(command, [...args, file], { cwd: APP, env, encoding: 'utf8' }));

  it.each(['imported.js', 'required.cjs'])('fits as Node does, from %s', (file) => expectSameAsNode(run(file)));

  it(`holds ${requiresModules ? 'one copy' : 'two copies'} in a program that both imports and requires it`, () => {
    expect(run('both.js')).toEqual({ memoryLimit: requiresModules ? 12345 : 2 ** 31, sameClass: requiresModules });
  });
});
