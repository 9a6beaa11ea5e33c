import { type Command, Option } from 'commander';
import { MercerError } from '../../core/errors.js';
import { wholeNumber } from '../../core/options.js';
import { CHANGE_METHODS, detectChangesRules } from '../../tasks/detect-changes.js';
import { LEAST_REFERENCE, monitorRules } from '../../tasks/monitor-changes.js';
import { choiceOf, numberBy } from '../arguments.js';
import { checkOutputs } from '../files.js';
import { checkPlotName } from '../sources.js';
import { defineTask, deliver, FILE_HELP } from '../task.js';
import { follow, type FollowFlags, WARM_UP } from './follow.js';
import { analyseFile, type StoredFlags } from './stored.js';

type Flags = StoredFlags & FollowFlags & { readonly follow?: boolean };

const STREAM_FLAGS = {
  reference: '--reference',
  warmup: '--warmup',
  resume: '--resume',
  save: '--save',
  falseAlarmEvery: '--false-alarm-every',
} as const;

async function run(file: string | undefined, flags: Flags): Promise<void> {
  if (flags.follow) {
    if (file === undefined || file === '-') return follow(flags);
    throw new MercerError(
      'invalid-option',
      `--follow reads standard input. Pipe ${file} in, or name it with --reference to learn from it.`,
    );
  }
  const stray = Object.entries(STREAM_FLAGS).find(([name]) => name in flags);
  if (stray) throw new MercerError('invalid-option', `${stray[1]} is for a stream. Add --follow, or leave it out.`);
  if (file === undefined)
    throw new MercerError('invalid-option', 'Name a file, or add --follow to watch standard input.');
  const { out, plot } = flags;
  checkPlotName(plot);
  checkOutputs([file], { out, plot });
  deliver(await analyseFile(file, flags), flags);
}

export function addChangesCommands(program: Command): void {
  const command = program
    .command('changes')
    .summary('find when a series changed, or watch a stream')
    .description(
      'Finds changes of level, slope, spread, shape and correlation. With --follow, watches standard input and prints a line of JSON for each change as it is seen.',
    )
    .argument('[file]', FILE_HELP)
    .option(
      '--count <number>',
      'give this many changes (default: all that stand out)',
      numberBy(detectChangesRules.count),
    )
    .option('--method <name>', `${CHANGE_METHODS.join(', ')} (default: kernel)`, choiceOf(CHANGE_METHODS))
    .option(
      '--min-length <rows>',
      'the fewest rows between changes (default: 5)',
      numberBy(detectChangesRules.minLength),
    );
  const help = {
    out: 'the rows with the number of their segment',
    plot: 'the series with its changes marked',
    example:
      'flow.csv --plot flow.svg\n  tail -f sensor.csv | mercer changes --follow --reference last-week.csv --save state.json',
  };
  defineTask<Flags>(command, help, ([file], flags) => analyseFile(file, flags));
  command
    .optionsGroup('Watching a stream:')
    .addOption(
      new Option('--follow', 'read standard input as it arrives').conflicts([
        'count',
        'method',
        'minLength',
        'out',
        'plot',
      ]),
    )
    .addOption(new Option('--reference <file>', 'rows of the stream as it should be').conflicts(['warmup', 'resume']))
    .option(
      '--warmup <rows>',
      `or learn from the stream's first rows (default: ${String(WARM_UP)})`,
      numberBy(wholeNumber(LEAST_REFERENCE, 1e6)),
    )
    .addOption(
      new Option('--resume <file>', 'or go on from a saved state').conflicts(['warmup', 'falseAlarmEvery', 'seed']),
    )
    .option('--save <file>', 'write the state at the end, also on SIGINT or SIGTERM')
    .option(
      '--false-alarm-every <rows>',
      'the mean run between false alarms (default: 10000)',
      numberBy(monitorRules.falseAlarmEvery),
    )
    // A stream has no report to deliver, so this action takes the place of the shared one.
    .action(run);
}
