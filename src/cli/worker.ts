import { type Command, Option } from 'commander';
import { count, MercerError } from '../core/errors.js';
import { wholeNumber } from '../core/options.js';
import { numberBy } from './arguments.js';
import { printLines } from './terminal.js';

interface Flags {
  readonly url?: string;
  readonly name?: string;
  readonly workers?: number;
  readonly lockSeconds?: number;
}

async function run({ url = '', ...flags }: Flags): Promise<void> {
  // Other commands should not pay for loading this.
  const { serveQueue } = await import('../queue/service.js');
  const onNotice = (message: string): void => printLines([`warning: ${message}`], process.stderr);
  const service = await serveQueue({ ...flags, url, onNotice }).catch((cause: unknown) => {
    throw cause instanceof MercerError
      ? new MercerError(cause.code, cause.message.replace(/^serveQueue: /, '--'))
      : cause;
  });
  printLines([`Serving the queue at ${service.host} with ${count(service.workers, 'thread')}. Ctrl-C stops.`]);
  await new Promise((resolve) => process.once('SIGINT', resolve).once('SIGTERM', resolve));
  await service.close();
  // With Redis away, BullMQ would go on trying to reach it.
  process.exit();
}

export function addWorkerCommand(program: Command): void {
  program
    .command('worker')
    .summary('run the jobs of a queue')
    .description('Runs the jobs that connectQueue puts into Redis, until it is stopped.')
    .addOption(new Option('--url <url>', 'such as redis://:PASSWORD@HOST:6379').env('REDIS_URL'))
    .option('--name <name>', 'of the queue (default: jobs)')
    .option(
      '--workers <count>',
      'how many jobs to run at once (default: one for each core)',
      numberBy(wholeNumber(1, 1024)),
    )
    .option(
      '--lock-seconds <seconds>',
      "after which a dead worker's job goes to another (default: 10)",
      numberBy(wholeNumber(1, 86_400)),
    )
    .addHelpText('after', '\nExample:\n  mercer worker --url redis://127.0.0.1:6379')
    .action(run);
}
