// Serves the playground's files, and nothing else, on loopback.

import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer, type Server } from 'node:http';

const HOST = '127.0.0.1';
const FOLDER = new URL('../../../playground/', import.meta.url);

const TYPES = {
  'index.html': 'text/html',
  'main.js': 'text/javascript',
  'reader.js': 'text/javascript',
  'style.css': 'text/css',
  'icon.svg': 'image/svg+xml',
  'licences.txt': 'text/plain',
};

/** With no `connect-src` or `form-action`, the page has no way to send a file anywhere. */
const POLICY = [
  "default-src 'none'",
  "script-src 'self' 'wasm-unsafe-eval'",
  "worker-src 'self' blob:",
  "style-src 'self'",
  "img-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
];

const HEADERS = {
  'Content-Security-Policy': POLICY.join('; '),
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Resource-Policy': 'same-origin',
  'X-Content-Type-Options': 'nosniff',
  'Referrer-Policy': 'no-referrer',
  'Cache-Control': 'no-cache',
};

/** The files are read once, so no request ever reaches the file system. Port 0 takes any that is free. */
export async function servePlayground(port: number): Promise<Server> {
  const files = new Map(
    Object.entries(TYPES).map(([name, type]) => [`/${name}`, { type, body: readFileSync(new URL(name, FOLDER)) }]),
  );
  const server = createServer(({ method, url = '' }, response) => {
    const [path] = url.split('?');
    const file = files.get(path === '/' ? '/index.html' : path);
    const answer = (status: number, type: string, body: Buffer | string): void => {
      response
        .writeHead(status, { ...HEADERS, Allow: 'GET, HEAD', 'Content-Type': `${type}; charset=utf-8` })
        .end(body);
    };
    if (method !== 'GET' && method !== 'HEAD') answer(405, 'text/plain', 'This server takes nothing in.\n');
    else if (file) answer(200, file.type, file.body);
    else answer(404, 'text/plain', 'The playground is at /.\n');
  });
  await once(server.listen(port, HOST), 'listening');
  return server;
}
