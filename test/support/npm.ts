import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';

// npm passes its own settings down to scripts, and they would point the inner npm back at this project.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(package|lifecycle|config_local_prefix)/i.test(name)),
);
export const run = (cwd, command, ...args) =>
  execFileSync(command, args, { cwd, env, encoding: 'utf8', stdio: 'pipe' });

/** Packs the package into `folder`, and gives the tarball's path. */
export function pack(folder) {
  const name = run(resolve(import.meta.dirname, '../..'), 'npm', 'pack', '--silent', '--pack-destination', folder);
  return join(folder, name.trim());
}

/** Makes `app` a project that has the package installed from `source`. */
export function install(app, source) {
  writeFileSync(join(app, 'package.json'), '{ "private": true, "type": "module" }');
  run(app, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', source);
}
