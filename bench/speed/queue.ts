// Needs redis-server, and Linux for the workers' peak memory.

import { type ChildProcessWithoutNullStreams, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { range } from '../../src/core/lists.js';
import { connectQueue } from '../../src/queue/index.js';
import { duration, median, type Row } from './measure.js';
import { normalRows, timed } from './parallel.js';

async function freePort(): Promise<string> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return String(port);
}

function printed({ stdout }: ChildProcessWithoutNullStreams, text: string): Promise<void> {
  return new Promise((resolve) => stdout.on('data', (piece: Buffer) => piece.includes(text) && (resolve(), true)));
}

const peakBytes = ({ pid }: ChildProcessWithoutNullStreams): number =>
  1024 * Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${String(pid)}/status`, 'utf8'))?.[1]);

export async function* queueSuite(): AsyncGenerator<Row> {
  if (process.platform !== 'linux' || spawnSync('redis-server', ['--version']).status !== 0) {
    yield { work: 'The queue', ours: '', against: 'redis-server: not installed', result: '' };
    return;
  }
  const port = await freePort();
  const url = `redis://127.0.0.1:${port}`;
  const redis = spawn('redis-server', ['--port', port, '--bind', '127.0.0.1', '--save', '']);
  await printed(redis, 'Ready to accept');
  const workers = range(2).map(() =>
    spawn(process.execPath, ['dist/esm/src/cli/main.js', 'worker', '--url', url, '--workers', '1']),
  );
  const queue = connectQueue({ url });
  try {
    await Promise.all(workers.map((worker) => printed(worker, 'Serving')));
    const trips = [];
    for (let k = 0; k < 300; k++) trips.push(await timed(() => queue.run('multiply', [[k]], [[2]])));
    yield {
      work: 'A call that does nothing, through the queue',
      ours: duration(median(trips)),
      against: '',
      result: '',
    };

    const samples = { train: normalRows(1_000_000, 5, 0, 1), test: normalRows(10_000, 5, 0.3, 2) };
    let problems = 0;
    const time = await timed(async () => ({ problems } = await queue.run('kernelMeanMatching', samples)));
    const peak = Math.max(...workers.map(peakBytes)) / 1e6;
    const work = 'VFKMM, 1,000,000 × 5, two worker processes';
    yield { work, ours: duration(time), against: '', result: `${problems.toLocaleString('en-US')} samples` };
    const target = { text: 'under 500 MB', met: peak < 500 };
    yield { work: `${work}, peak memory of each`, ours: `${peak.toFixed(0)} MB`, against: '', result: '', target };
  } finally {
    await queue.close();
    for (const child of [...workers, redis]) child.kill();
  }
}
