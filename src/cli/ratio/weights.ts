import type { Command } from 'commander';
import { count, MercerError } from '../../core/errors.js';
import { descendingOrder, sumOver } from '../../core/lists.js';
import type { Column } from '../../io/table.js';
import { momentsOf } from '../../numerics/encoding.js';
import { plotScatter } from '../../plot/scatter.js';
import { HISTORY_METHODS, historyWeightsRules } from '../../tasks/history-weights.js';
import { importanceWeights, WEIGHT_METHODS } from '../../tasks/importance-weights.js';
import { choiceOf, displayName, numberBy, parseList } from '../arguments.js';
import { defineTask, FILE_HELP, MOST_LINES, type Report, runSharedTask } from '../task.js';
import { alignColumns } from '../terminal.js';
import { type HistoryFlags, weighHistory } from './history.js';
import { readSampleFiles } from './samples.js';

interface Flags extends Omit<HistoryFlags, 'method'> {
  readonly history?: boolean;
  readonly method?: string;
}

interface Balance {
  readonly column: Column;
  readonly means: readonly [train: number, weighted: number, test: number];
  /** Before weighting, in standard deviations. */
  readonly gap: number;
}

/** The numeric columns, the most shifted first. */
function balances(train: readonly Column[], test: readonly Column[], weights: Float64Array): Balance[] {
  const found = train.flatMap((column, j): Balance[] => {
    const other = test[j];
    if (column.kind !== 'number' || other.kind !== 'number') return [];
    const [own, wanted] = [column, other].map(({ values }) => momentsOf(Float64Array.from(values)));
    const weighted = sumOver(weights.length, (i) => (weights[i] / weights.length) * column.values[i]);
    const gap = Math.abs(own.mean - wanted.mean) / Math.hypot(own.deviation, wanted.deviation) || 0;
    return [{ column, means: [own.mean, weighted, wanted.mean], gap }];
  });
  return descendingOrder(found.map(({ gap }) => gap)).map((k) => found[k]);
}

function methodAmong<Method extends string>(
  methods: readonly Method[],
  { method, history }: Flags,
): Method | undefined {
  const found = methods.find((name) => name === method);
  if (method === undefined || found !== undefined) return found;
  throw new MercerError(
    'invalid-option',
    `--method ${method} does not work ${history ? 'with' : 'without'} --history. Choose one of ${methods.join(', ')}.`,
  );
}

async function weighSample(files: readonly string[], flags: Flags): Promise<Report> {
  const method = methodAmong(WEIGHT_METHODS, flags);
  const { inputs, tables } = await readSampleFiles(files, flags, 'leave-out');
  const [train, test] = files.map(displayName);
  const { weights, ...result } = await runSharedTask(flags, { train, test }, (run, share) =>
    share(importanceWeights, { train: tables[0], test: tables[1] }, { ...run, method }),
  );
  const [columns, testColumns] = inputs.map(({ groups }) => groups[0]);
  const shifted = balances(columns, testColumns, weights).slice(0, MOST_LINES);
  const lines = shifted.map(({ column, means }) => [column.name, ...means.map((mean) => mean.toPrecision(4))]);
  const weight = { name: 'weight', values: weights };
  return {
    inputs,
    diagnostics: result.diagnostics,
    summary: [
      `The samples have ${(100 * result.overlap).toFixed(0)}% in common. Weighted, the ${count(weights.length, 'row')} count as ${result.effectiveSampleSize.toFixed(0)}.`,
      ...(lines.length > 0 ? ['', ...alignColumns([['mean of', 'train', 'weighted', 'test'], ...lines], 3), ''] : []),
    ],
    json: { ...result, weights: Array.from(weights) },
    perRow: [weight],
    plot: () => plotScatter('The weight of each training row', shifted.at(0)?.column ?? columns[0], weight),
  };
}

function analyse(files: readonly string[], flags: Flags): Promise<Report> {
  const refuse = (message: string): never => {
    throw new MercerError('invalid-option', message);
  };
  if (flags.history) {
    if (files.length > 1) refuse('--history takes one file, with its rows in time order. Leave the second out.');
    return weighHistory(files[0], { ...flags, method: methodAmong(HISTORY_METHODS, flags) });
  }
  if (flags.target ?? flags.recent) refuse('--target and --recent go with --history. Add it, or leave them out.');
  if (files.length < 2) refuse('Name a second file with the rows to resemble, or add --history to weight by age.');
  return weighSample(files, flags);
}

export function addWeightsCommand(program: Command): void {
  const command = program
    .command('weights')
    .summary('weight rows so that they resemble another sample, or the present')
    .description(
      'Weights training rows so that together they resemble the test rows. With --history, weights labelled rows in time order by how well they fit the most recent.',
    )
    .argument('<train>', `the rows to weight: ${FILE_HELP}`)
    .argument('[test]', 'the rows to resemble')
    .option('--history', 'compare old rows with the recent ones of the same file')
    .option('--target <column>', 'with --history: the class, by name or number', parseList)
    .option(
      '--recent <count>',
      'with --history: how many rows stand for the present (default: a tenth)',
      numberBy(historyWeightsRules.recent),
    )
    .option(
      '--method <name>',
      `${WEIGHT_METHODS.join(', ')}; with --history: ${HISTORY_METHODS.join(', ')} (default: the first)`,
      choiceOf([...new Set<string>([...WEIGHT_METHODS, ...HISTORY_METHODS])]),
    );
  defineTask(
    command,
    { plot: 'the weights', out: "each row's weight", example: 'survey.csv census.csv --out weights.csv' },
    analyse,
  );
}
