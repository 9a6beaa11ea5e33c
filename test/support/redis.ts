// A real Redis on a free loopback port, and real worker processes. All end with the test.

import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { Redis } from 'ioredis';
import { expect, onTestFinished } from 'vitest';
import { ROOT, scratchFolder } from './command.js';

export const HAS_REDIS = spawnSync('redis-server', ['--version']).status === 0;
export const PASSWORD = 's3cret-word';

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

async function started(command, args, ready) {
  const child = spawn(command, args);
  const exited = once(child, 'exit');
  const stop = async (signal = 'SIGKILL') => (child.kill(signal), (await exited)[0]);
  onTestFinished(() => stop().then(() => undefined));
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text));
  await expect.poll(() => output, { timeout: 120_000 }).toMatch(ready);
  return { stop, child, output: () => output };
}

export async function startRedis() {
  const port = await freePort();
  const settings = {
    port,
    bind: '127.0.0.1',
    dir: scratchFolder(),
    appendonly: 'yes',
    save: '',
    requirepass: PASSWORD,
  };
  const args = Object.entries(settings).flatMap(([name, value]) => [`--${name}`, String(value)]);
  const start = () => started('redis-server', args, /Ready to accept/);
  let server = await start();
  const url = `redis://:${PASSWORD}@127.0.0.1:${port}`;
  const client = new Redis(url, { maxRetriesPerRequest: null }).on('error', () => {});
  onTestFinished(() => client.disconnect());
  return { url, port, client, stop: (signal) => server.stop(signal), start: async () => (server = await start()) };
}

export function startWorker(url, ...flags) {
  const command = [join(ROOT, 'dist/esm/src/cli/main.js'), 'worker', '--url', url, '--workers', '1', ...flags];
  return started(process.execPath, command, /Serving/);
}
