import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { launchWorker } from '../../../bench/speed/workerd.js';
import { APP } from './reference.js';

/** Serves a Worker of the test app until the test ends. Gives its URL. */
export async function serveWorker(entry, condition = 'workerd') {
  const { url, stop } = await launchWorker(join(APP, entry), mkdtempSync(join(APP, 'worker-')), condition);
  onTestFinished(stop);
  return url;
}
