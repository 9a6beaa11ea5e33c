import { plotDrift } from '../../plot/results/columns.js';
import { asP, driftColumns, rankedFeatures } from '../../reports/findings.js';
import { chooseSamples } from '../../reports/samples.js';
import type { Drift } from '../../tasks/detect-drift.js';
import { resultLines, tableReading, WRITE_RESULTS } from '../code/script.js';
import { orders } from '../examples/tables.js';
import { csvOf } from '../files/output.js';
import { select } from './inputs.js';
import type { Answer, Question, Request } from './question.js';
import { takeawayOf } from './takeaway.js';
import { listed, MOST_DETAILS, named } from './wording.js';

function sentenceOf(drift: Drift): string {
  const evidence = `(p = ${asP(drift.pValue)})`;
  if (!drift.drifted) return `The files differ no more than chance would make them ${evidence}.`;
  const moved = rankedFeatures(drift).filter(({ drifted }) => drifted);
  if (moved.length > 0) return `The files differ ${evidence}, in ${listed(moved.map(({ column }) => named(column)))}.`;
  const pair = drift.relations.at(0)?.columns;
  return `The files differ ${evidence}, ${pair ? `in how ${listed(pair.map(named))} go together` : 'though in no single column'}.`;
}

async function ask(request: Request): Promise<Answer> {
  const { files, reading, pool, controls } = request;
  const [paths, read] = [files.map(({ file }) => file.name), files.map(({ table }) => table)];
  const [{ inputs, tables }, selection] = select(request, 'variables', (flags) =>
    chooseSamples(paths, read, flags, 'refuse'),
  );
  const drift = await pool.run('detectDrift', { reference: tables[0], current: tables[1] }, controls);
  const names = drift.features.map(({ column }) => String(column));
  return {
    sentence: sentenceOf(drift),
    picture: (look) => plotDrift(drift, look),
    details: [
      ['column', 'distance', 'p', 'moved'],
      ...rankedFeatures(drift)
        .slice(0, MOST_DETAILS)
        .map(({ column, score, pValue, drifted }) => [
          String(column),
          score.toFixed(3),
          asP(pValue),
          drifted ? 'yes' : 'no',
        ]),
    ],
    notes: inputs.flatMap(({ notes }) => notes),
    diagnostics: drift.diagnostics,
    takeaway: takeawayOf(request, {
      command: 'drift',
      flags: { ...selection },
      script: {
        task: 'detectDrift',
        reading: ['old', 'new'].map((role, k) => tableReading(files[k], reading, inputs[k], role, names)),
        lines: [
          'const drift = detectDrift({ reference: { columns: oldColumns }, current: { columns: newColumns } });',
          'console.log(drift.drifted, drift.pValue);',
          'const ranked = [...drift.features].sort((a, b) => b.score - a.score);',
          ...resultLines([
            ['column', 'ranked.map(({ column }) => column)'],
            ['distance', 'ranked.map(({ score }) => score)'],
            ['p', 'ranked.map(({ pValue }) => pValue)'],
            ['drifted', 'ranked.map(({ drifted }) => String(drifted))'],
          ]),
        ],
        writer: WRITE_RESULTS,
      },
      ending: 'drift.csv',
      content: () => csvOf(driftColumns(drift)),
    }),
  };
}

export const compare: Question = {
  title: 'Compare two files',
  hint: 'Test whether new data differs from old',
  needsTwoFiles: true,
  example: { story: "A shop's orders in two months.", files: orders },
  ask,
};
