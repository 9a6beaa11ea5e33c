import { count } from '../../core/errors.js';
import { descendingOrder } from '../../core/lists.js';
import { cellsOf } from '../../io/table.js';
import { DEFAULT_FALSE_ALARM_RATE, plotOutliers } from '../../plot/results/rows.js';
import { outlierColumns } from '../../reports/findings.js';
import { fileRow, rowColumns } from '../../reports/rows.js';
import { resultLines, tableReading, WRITE_RESULTS } from '../code/script.js';
import { trips } from '../examples/tables.js';
import { csvOf } from '../files/output.js';
import { bare, selectVariables } from './inputs.js';
import type { Answer, Question, Request } from './question.js';
import { takeawayOf } from './takeaway.js';
import { MOST_DETAILS } from './wording.js';

const SHOWN_COLUMNS = 6;

async function ask(request: Request): Promise<Answer> {
  const { files, reading, pool, controls } = request;
  const [choice, selection] = selectVariables(request);
  const [columns] = choice.groups;
  const result = await pool.run('scoreOutliers', bare(columns), controls);
  const { scores, model, diagnostics } = result;
  const threshold = model.threshold(DEFAULT_FALSE_ALARM_RATE);
  const strangest = descendingOrder(scores).slice(0, MOST_DETAILS);
  const shown = [...choice.carried.slice(0, 1), ...columns].slice(0, SHOWN_COLUMNS);
  const cells = shown.map(cellsOf);
  const rowOf = (i: number): string => String(fileRow(choice, i) + 1);
  const flagged = scores.filter((score) => score > threshold).length;
  const marked = `Marked: ${count(flagged, 'row')} of ${scores.length.toLocaleString('en-US')}, within the strangest ${String(100 * DEFAULT_FALSE_ALARM_RATE)}%.`;
  return {
    sentence: `Row ${rowOf(strangest[0])} is the least like the others.${flagged > 0 ? ` ${marked}` : ''}`,
    picture: (look) => plotOutliers(result, look),
    details: [
      ['row', 'score', ...shown.map(({ name }) => name)],
      ...strangest.map((i) => [rowOf(i), scores[i].toPrecision(3), ...cells.map((values) => String(values[i]))]),
    ],
    notes: choice.notes,
    diagnostics,
    takeaway: takeawayOf(request, {
      command: 'outliers',
      flags: { ...selection },
      script: {
        task: 'scoreOutliers',
        reading: [tableReading(files[0], reading, choice)],
        lines: [
          'const { scores, model } = scoreOutliers({ columns });',
          `const threshold = model.threshold(${String(DEFAULT_FALSE_ALARM_RATE)});`,
          ...resultLines(
            [
              ['score', 'scores'],
              ['outlier', 'Array.from(scores, (score) => String(score > threshold))'],
            ],
            choice,
          ),
        ],
        writer: WRITE_RESULTS,
      },
      ending: 'scores.csv',
      content: () => csvOf(rowColumns(choice, choice.carried, outlierColumns(scores, threshold))),
      model,
    }),
  };
}

export const outliers: Question = {
  title: 'Find odd rows',
  hint: 'Rank rows by how strange they are',
  example: { story: 'Taxi trips, of which a few have a fare that does not fit the distance.', files: trips },
  ask,
};
