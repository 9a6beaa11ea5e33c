import type { Command } from 'commander';
import { count, MercerError, quote } from '../../core/errors.js';
import { range } from '../../core/lists.js';
import type { Label } from '../../core/variables.js';
import type { Column } from '../../io/table.js';
import type { Series } from '../../plot/axis.js';
import { plotCounts } from '../../plot/bars.js';
import { plotClasses } from '../../plot/results/rows.js';
import { classColumns, probabilityColumns } from '../../reports/findings.js';
import { chooseLabelled, labelsIn, tagLists, tagRows } from '../../reports/labels.js';
import {
  type Classification,
  classify,
  CLASSIFY_METHODS,
  type ClassifyMethod,
  type Tagging,
} from '../../tasks/classify.js';
import { choiceOf, displayName, parseList, readTableFile } from '../arguments.js';
import {
  defineTask,
  describeGroup,
  FILE_HELP,
  MOST_LINES,
  namesOf,
  type Report,
  runTask,
  SAVE_HELP,
  type TaskFlags,
} from '../task.js';
import { alignColumns } from '../terminal.js';

interface Flags extends TaskFlags {
  readonly target?: readonly string[];
  readonly separator?: string;
  readonly method?: ClassifyMethod;
}

/** A row is unsure if its likeliest class has less probability than this. */
const SURE = 0.6;

function tally(names: readonly Label[], noun: string, given: readonly number[], filled: readonly number[]): string[] {
  const lines = names
    .slice(0, MOST_LINES)
    .map((name, k) => [String(name), ...[given[k], filled[k]].map((rows) => rows.toLocaleString('en-US'))]);
  const more = names.length > MOST_LINES ? [`  and ${String(names.length - MOST_LINES)} more`] : [];
  return ['', ...alignColumns([[noun, 'given', 'filled in'], ...lines], 2), ...more, ''];
}

function describeFit(
  { method, model }: Classification | Tagging,
  labelled: number,
  gaps: number,
  measure: string,
): string[] {
  const error = (model as { validation?: { error: number } }).validation?.error;
  return [
    `${method} learnt from ${count(labelled, 'labelled row')}${gaps > 0 ? `, and filled in ${count(gaps, 'other')}` : '. No label was missing'}.`,
    ...(error === undefined
      ? []
      : [`On labelled rows that were held out, ${(100 * error).toFixed(1)}% of the ${measure} were wrong.`]),
  ];
}

type Findings = Pick<Report, 'summary' | 'plot'> & {
  readonly result: Classification | Tagging;
  readonly table: readonly Series[];
};
type Run = <Result>(work: (options: { method: ClassifyMethod | undefined }) => Result) => Result;

function findClasses(columns: readonly Column[], target: Column, run: Run): Findings {
  const given = labelsIn(target);
  const result = run((options) => classify({ columns }, given, options));
  const { classes, labels, probabilities } = result;
  const [known, gaps] = [false, true].map((empty) => range(given.length).filter((i) => (given[i] === null) === empty));
  const countsAmong = (rows: readonly number[]): number[] =>
    classes.map((label) => rows.filter((i) => labels[i] === label).length);
  const unsure = gaps.filter((i) => Math.max(...probabilities.row(i)) < SURE).length;
  return {
    result,
    summary: [
      ...describeFit(result, known.length, gaps.length, 'classes'),
      ...tally(classes, 'class', countsAmong(known), countsAmong(gaps)),
      ...(unsure > 0
        ? [
            `No class reaches a probability of ${String(SURE)} in ${count(unsure, 'filled row')}. Labels there would help most.`,
          ]
        : []),
    ],
    table: classColumns(target.name, given, result),
    plot: () => plotClasses({ columns }, result, { title: `Classes by ${result.method}`, name: target.name, given }),
  };
}

function findTags(
  columns: readonly Column[],
  targets: readonly Column[],
  separator: string | undefined,
  run: Run,
): Findings {
  const lists = separator === undefined ? undefined : tagLists(targets[0], separator);
  const marks = lists ? undefined : tagRows(targets);
  const names = namesOf(targets);
  const repeated = names.find((name, t) => names.indexOf(name) < t);
  if (repeated !== undefined)
    throw new MercerError('invalid-input', `Two columns in --target are named ${quote(repeated)}. Rename one.`);
  const records = marks?.map((row) => Object.fromEntries(row.map((mark, t) => [names[t], mark])));
  const result = run((options) => classify({ columns }, lists ?? records ?? [], options));
  const { classes: tags, labels, probabilities } = result;
  const isKnown = (i: number, t: number): boolean => (records ? records[i][String(tags[t])] : lists?.[i]) !== null;
  const table = tags.map((tag, t) => ({
    name: String(tag),
    values: labels.map((row) => Number(lists ? row.includes(tag) : row[t])),
  }));
  const [given, filled] = [true, false].map((known) =>
    table.map(({ values }, t) => values.filter((mark, i) => mark === 1 && isKnown(i, t) === known).length),
  );
  const complete = range(labels.length).filter((i) => tags.every((_, t) => isKnown(i, t))).length;
  return {
    result,
    summary: [
      ...describeFit(result, complete, labels.length - complete, 'marks'),
      ...tally(tags, 'tag', given, filled),
    ],
    table: [...table, ...probabilityColumns(tags, probabilities)],
    plot: () =>
      plotCounts(
        `Rows with each tag, given or filled in by ${result.method}`,
        tags,
        given.map((rows, t) => rows + filled[t]),
      ),
  };
}

async function analyse([file]: readonly string[], flags: Flags): Promise<Report> {
  const input = await readTableFile(file, flags, (table) => chooseLabelled(table, flags));
  const [columns, targets] = input.groups;
  const run: Run = (work) =>
    runTask(flags, { X: displayName(file), labels: `--target ${describeGroup(targets)}` }, (options) =>
      work({ ...options, method: flags.method }),
    );
  const { result, table, ...findings } =
    targets.length > 1 || flags.separator !== undefined
      ? findTags(columns, targets, flags.separator, run)
      : findClasses(columns, targets[0], run);
  const { method, classes, labels, probabilities, model, diagnostics } = result;
  return {
    ...findings,
    inputs: [{ file, ...input }],
    diagnostics,
    model,
    json: {
      method,
      columns: namesOf(columns),
      target: namesOf(targets),
      classes,
      labels,
      probabilities: probabilities.toArray(),
    },
    perRow: table,
  };
}

export function addClassifyCommand(program: Command): void {
  const command = program
    .command('classify')
    .summary('learn classes or tags, and fill in the missing ones')
    .description('Learns from the labelled rows, however few, and labels the others. An empty cell means unlabelled.')
    .argument('<file>', FILE_HELP)
    .option(
      '--target <columns>',
      'the column of classes, or several of 0 or 1 for tags (default: the one with empty cells)',
      parseList,
    )
    .option('--separator <text>', 'the one target column lists several tags, with this between them')
    .option(
      '--method <name>',
      `${CLASSIFY_METHODS.join(', ')} (default: to suit the labels)`,
      choiceOf(CLASSIFY_METHODS),
    )
    .option('--save <file>', SAVE_HELP);
  defineTask(
    command,
    {
      plot: 'the classes, or the counts of the tags,',
      out: 'the labels and probabilities',
      example: 'birds.csv --target species --out labelled.csv',
    },
    analyse,
  );
}
