import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import workerd from 'workerd';
import { onTestFinished } from 'vitest';
import { APP } from './reference.js';

/** Bundles a Worker as its platform would, and serves it on loopback until the test ends. Gives its URL. */
export async function serveWorker(entry, condition = 'workerd') {
  const folder = mkdtempSync(join(APP, 'worker-'));
  const { metafile } = await build({
    entryPoints: [join(APP, entry)],
    outfile: join(folder, 'main.js'),
    conditions: [condition, 'worker', 'browser'],
    loader: { '.wasm': 'copy' },
    bundle: true,
    format: 'esm',
    metafile: true,
  });
  const [imported] = Object.values(metafile.outputs).flatMap((output) => output.imports);
  const file = readdirSync(folder).find((name) => name.endsWith('.wasm'));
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
  const server = spawn(workerd.default ?? workerd, ['serve', 'config.capnp', '--control-fd=3'], {
    cwd: folder,
    stdio: ['ignore', 'inherit', 'inherit', 'pipe'],
  });
  onTestFinished(() => void server.kill('SIGKILL'));
  const [event] = await Promise.race([once(server.stdio[3], 'data'), once(server, 'exit')]);
  if (!Buffer.isBuffer(event)) throw new Error('workerd stopped before it listened.');
  return `http://127.0.0.1:${JSON.parse(event).port}/`;
}
