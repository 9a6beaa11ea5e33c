import { spawn } from 'node:child_process';
import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Command } from 'commander';
import { MercerError } from '../core/errors.js';
import { wholeNumber } from '../core/options.js';
import { numberBy } from './arguments.js';
import { printLines } from './terminal.js';

interface Flags {
  readonly port?: number;
  readonly open: boolean;
}

const USUAL_PORT = 4173;
const OPENERS: Partial<Record<NodeJS.Platform, string>> = { darwin: 'open', win32: 'explorer' };

/** Where there is no browser to open, the printed address is enough. */
function openBrowser(url: string): void {
  spawn(OPENERS[process.platform] ?? 'xdg-open', [url], { stdio: 'ignore', detached: true })
    .on('error', () => undefined)
    .unref();
}

async function listen(port: number | undefined): Promise<Server> {
  // Other commands should not pay for loading this.
  const { servePlayground } = await import('./playground-server.js');
  try {
    return await servePlayground(port ?? USUAL_PORT);
  } catch (cause) {
    const { code, syscall } = cause as NodeJS.ErrnoException;
    if (syscall !== 'listen') throw cause;
    if (port === undefined) return listen(0);
    const problem = code === 'EADDRINUSE' ? 'is in use' : 'cannot be opened';
    throw new MercerError('invalid-option', `Port ${String(port)} ${problem}. Choose another, or leave --port out.`, {
      cause,
    });
  }
}

async function run({ port, open }: Flags): Promise<void> {
  const server = await listen(port);
  // eslint-disable-next-line no-restricted-properties -- This address is a socket's, not a pointer.
  const { address, port: bound } = server.address() as AddressInfo;
  const url = `http://${address}:${String(bound)}/`;
  const stopped = new Promise((resolve) => process.once('SIGINT', resolve).once('SIGTERM', resolve));
  printLines([`The playground is at ${url}`, 'Your files stay in the browser. Ctrl-C stops.']);
  if (open && process.stdout.isTTY) openBrowser(url);
  await stopped;
  server.close().closeAllConnections();
}

export function addPlaygroundCommand(program: Command): void {
  program
    .command('playground')
    .summary('try Mercer on your own file, in the browser')
    .description('Serves a page, to this machine only, that answers questions about a file and gives you the code.')
    .option(
      '--port <number>',
      `0 takes any free port (default: ${String(USUAL_PORT)}, or any if that is in use)`,
      numberBy(wholeNumber(0, 65_535)),
    )
    .option('--no-open', 'print the address, and open no browser')
    .addHelpText('after', '\nExample:\n  mercer playground --port 8080')
    .action(run);
}
