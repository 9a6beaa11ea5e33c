import type { Command } from 'commander';
import { count, quote } from '../../core/errors.js';
import { plotDrift } from '../../plot/results/columns.js';
import type { DriftMethod } from '../../ratio/drift/test.js';
import { asP, driftColumns, rankedFeatures } from '../../reports/findings.js';
import {
  detectDrift,
  detectDriftRules,
  type Drift,
  DRIFT_METHODS,
  type RelationDrift,
} from '../../tasks/detect-drift.js';
import { choiceOf, displayName, numberBy } from '../arguments.js';
import { defineTask, FILE_HELP, MOST_LINES, type Report, runSharedTask, type TaskFlags } from '../task.js';
import { alignColumns } from '../terminal.js';
import { readSampleFiles } from './samples.js';

interface Flags extends TaskFlags {
  readonly level?: number;
  readonly method?: DriftMethod;
  readonly permutations?: number;
}

function describeRelation({ columns, pValue, correlations }: RelationDrift): string {
  const [first, second] = columns.map((column) => quote(String(column)));
  const change = correlations
    ? `, from a rank correlation of ${correlations.reference.toFixed(2)} to ${correlations.current.toFixed(2)}`
    : '';
  return `The relation of ${first} and ${second} changed${change} (p = ${asP(pValue)}).`;
}

function summarize({ drifted, pValue, level, relations }: Drift, features: Drift['features']): string[] {
  const evidence = `p = ${asP(pValue)}, at level ${String(level)}`;
  if (!drifted) return [`No sign of drift: ${evidence}.`];
  const moved = features.filter((feature) => feature.drifted);
  const lines = moved.slice(0, MOST_LINES).map((one) => [String(one.column), one.score.toFixed(3), asP(one.pValue)]);
  const more = relations.length - MOST_LINES / 3;
  return [
    `The data has drifted: ${evidence}.`,
    ...(moved.length === 0
      ? ['No column moved clearly on its own.']
      : [
          `${String(moved.length)} of ${count(features.length, 'column')} moved${moved.length > lines.length ? ', these the most' : ''}:`,
          '',
          ...alignColumns([['', 'distance', 'p'], ...lines], 2),
          '',
        ]),
    ...relations.slice(0, MOST_LINES / 3).map(describeRelation),
    ...(more > 0 ? [`--json lists ${count(more, 'more changed relation')}.`] : []),
  ];
}

async function analyse(files: readonly string[], flags: Flags): Promise<Report> {
  const { inputs, tables } = await readSampleFiles(files, flags, 'refuse');
  const { level, method, permutations } = flags;
  const [reference, current] = files.map(displayName);
  const drift = await runSharedTask(flags, { reference, current }, (run, share) =>
    share(detectDrift, { reference: tables[0], current: tables[1] }, { ...run, level, method, permutations }),
  );
  return {
    inputs,
    diagnostics: drift.diagnostics,
    summary: summarize(drift, rankedFeatures(drift)),
    json: { ...drift },
    table: driftColumns(drift),
    plot: () => plotDrift(drift),
  };
}

export function addDriftCommand(program: Command): void {
  const command = program
    .command('drift')
    .summary('test whether the data has changed, and in which columns')
    .description('Compares two samples of the same columns, which may hold numbers or categories.')
    .argument('<reference>', `the old rows: ${FILE_HELP}`)
    .argument('<current>', 'the new rows')
    .option('--level <number>', 'the chance of a false alarm (default: 0.05)', numberBy(detectDriftRules.level))
    .option('--method <name>', `${DRIFT_METHODS.join(', ')} (default: combined)`, choiceOf(DRIFT_METHODS))
    .option('--permutations <count>', 'how many (default: 999)', numberBy(detectDriftRules.permutations));
  defineTask(
    command,
    { plot: 'how far each column moved', out: "each column's result", example: 'may.csv june.csv --plot drift.svg' },
    analyse,
  );
}
