import type { Command } from 'commander';
import { count } from '../../core/errors.js';
import type { Column } from '../../io/table.js';
import type { Series } from '../../plot/axis.js';
import { plotScatter } from '../../plot/scatter.js';
import { matchObjects } from '../../tasks/match-objects.js';
import { displayName, parseList } from '../arguments.js';
import { rowNumbers } from '../scores.js';
import { defineTask, FILE_HELP, MOST_LINES, namesOf, type Report } from '../task.js';
import { alignColumns } from '../terminal.js';
import { type PairFlags, readTwoFiles } from '../two-files.js';
import { runInCommandWords } from './wording.js';

function from(side: string, { name, values }: Series): Series {
  return { name: `${side} ${name}`, values };
}

function reordered(column: Column, order: readonly number[]): Series {
  const values = column.kind === 'text' ? order.map((i) => column.values[i]) : order.map((i) => column.values[i]);
  return { name: column.name, values };
}

async function analyse(files: readonly string[], flags: PairFlags): Promise<Report> {
  const inputs = await readTwoFiles(files, flags, 'Each row needs a partner, so make them equally many.');
  const [first, second] = inputs;
  const [[x], [y]] = [first.groups, second.groups];
  const [X, Y] = files.map(displayName);
  const { match, dependence, method, diagnostics } = await runInCommandWords(files[0], flags, { X, Y }, (run, share) =>
    share(matchObjects, { columns: x }, { columns: y }, run),
  );
  const partners = match.map((row) => row + 1);
  const table = [
    ...[rowNumbers(first.rows), ...first.carried].map((column) => from('first', column)),
    ...[{ name: 'row', values: partners }, ...second.carried.map((column) => reordered(column, match))].map((column) =>
      from('second', column),
    ),
  ];
  const lines = match.slice(0, MOST_LINES).map((_, i) => table.map(({ values }) => String(values[i])));
  return {
    inputs,
    diagnostics,
    summary: [
      `${method} paired ${count(match.length, 'row')}, with a dependence (LSMI) of ${dependence.toPrecision(3)}. Even unrelated files get a pairing, so check it.`,
      '',
      ...alignColumns([namesOf(table), ...lines], 0),
      ...(lines.length < match.length ? [`  and ${String(match.length - lines.length)} more`] : []),
      '',
    ],
    json: { method, x: namesOf(x), y: namesOf(y), dependence, match: partners },
    table,
    plot: () =>
      plotScatter(
        'The first columns of the matched rows',
        from('first file:', x[0]),
        from('second file:', reordered(y[0], match)),
      ),
  };
}

export function addMatchCommand(program: Command): void {
  const command = program
    .command('match')
    .summary('pair the rows of two files')
    .description('Pairs the rows of two files that have the same structure, but share no columns and no order.')
    .argument('<file>', FILE_HELP)
    .argument('<file2>', 'equally many rows, in any order')
    .option('--x <list>', 'the columns of the first file, by name or number (default: all)', parseList)
    .option('--y <list>', 'those of the second (default: all)', parseList);
  defineTask(
    command,
    { plot: 'the first columns of the pairs', out: 'the pairs', example: 'before.csv after.csv --out pairs.csv' },
    analyse,
  );
}
