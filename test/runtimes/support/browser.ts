import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { delimiter, extname, join, resolve } from 'node:path';
import { chromium } from 'playwright-core';
import { onTestFinished } from 'vitest';

const TYPES = { '.html': 'text/html', '.js': 'text/javascript' };

export function launchChromium() {
  const name = process.env.CHROMIUM ?? 'chromium';
  const executablePath = process.env.PATH.split(delimiter)
    .map((folder) => resolve(folder, name))
    .find(existsSync);
  if (executablePath === undefined) throw new Error(`Found no ${name}. Install Chromium, or set CHROMIUM to its path.`);
  return chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] });
}

/**
 * Serves files on loopback until the test ends, and gives the URL.
 * `mounts` maps the start of a URL's path to a file or folder; the first that fits is used.
 */
export async function serveFiles(mounts, headers = {}) {
  const server = createServer((request, response) => {
    const path = new URL(request.url, 'http://127.0.0.1').pathname.replace(/\/$/, '/index.html');
    const [prefix, place] = Object.entries(mounts).find(([start]) => path.startsWith(start));
    const file = join(place, path.slice(prefix.length));
    if (!existsSync(file)) return response.writeHead(404).end();
    response.writeHead(200, { 'Content-Type': TYPES[extname(file)], ...headers }).end(readFileSync(file));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}/`;
}
