// Runs a Worker in workerd, for the benchmarks and the tests of runtimes.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import type { Readable } from 'node:stream';
import { build } from 'esbuild';

/** The path of the program, which `npm run test:runtimes` installs. */
export function findWorkerd(): string | undefined {
  try {
    return (createRequire(resolve('test/runtimes/package.json'))('workerd') as { default: string }).default;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'MODULE_NOT_FOUND') return undefined;
    throw error;
  }
}

/** Bundles `entry` into the empty `folder` as its platform would, and serves it on loopback until `stop`. */
export async function launchWorker(
  entry: string,
  folder: string,
  condition = 'workerd',
): Promise<{ url: string; stop: () => void }> {
  const { metafile } = await build({
    entryPoints: [entry],
    outfile: join(folder, 'main.js'),
    conditions: [condition, 'worker', 'browser'],
    loader: { '.wasm': 'copy' },
    bundle: true,
    format: 'esm',
    metafile: true,
  });
  const [imported] = Object.values(metafile.outputs).flatMap((output) => output.imports);
  const [file] = readdirSync(folder).filter((name) => name.endsWith('.wasm'));
  const moduleName = imported.path.slice(imported.path.lastIndexOf('/') + 1);
  writeFileSync(
    join(folder, 'config.capnp'),
    `using Workerd = import "/workerd/workerd.capnp";
    const config :Workerd.Config = (
      services = [(name = "main", worker = (
        modules = [(name = "main.js", esModule = embed "main.js"), (name = "${moduleName}", wasm = embed "${file}")],
        compatibilityDate = "2025-06-01"
      ))],
      sockets = [(name = "http", address = "127.0.0.1:0", http = (), service = "main")]
    );`,
  );
  const server = spawn(findWorkerd() ?? 'workerd', ['serve', 'config.capnp', '--control-fd=3'], {
    cwd: folder,
    stdio: ['ignore', 'inherit', 'inherit', 'pipe'],
  });
  const [event] = (await Promise.race([once(server.stdio[3] as Readable, 'data'), once(server, 'exit')])) as unknown[];
  if (!Buffer.isBuffer(event)) throw new Error('workerd stopped before it listened.');
  const { port } = JSON.parse(event.toString()) as { port: number };
  return { url: `http://127.0.0.1:${String(port)}/`, stop: () => void server.kill('SIGKILL') };
}
