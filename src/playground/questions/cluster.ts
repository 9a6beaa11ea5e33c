import { count } from '../../core/errors.js';
import { planeOf } from '../../plot/projection.js';
import { plotClusters } from '../../plot/results/rows.js';
import { describeClusters } from '../../reports/clusters.js';
import { rowColumns } from '../../reports/rows.js';
import { optionsArgument } from '../code/quoting.js';
import { resultLines, tableReading, WRITE_RESULTS } from '../code/script.js';
import { trees } from '../examples/tables.js';
import { csvOf } from '../files/output.js';
import { bare, selectVariables } from './inputs.js';
import type { Answer, Question, Request } from './question.js';
import { takeawayOf } from './takeaway.js';
import { listed, MOST_DETAILS } from './wording.js';

async function ask(request: Request): Promise<Answer> {
  const { files, reading, setting: clusters, pool, controls } = request;
  const [choice, selection] = selectVariables(request);
  const [columns] = choice.groups;
  const result = await pool.run('cluster', bare(columns), { ...controls, clusters });
  const { labels, sizes, model, diagnostics } = result;
  const plane = { columns: planeOf(columns) };
  const size =
    sizes.length <= 4
      ? `${listed(sizes.map((rows) => rows.toLocaleString('en-US')))} rows`
      : `up to ${count(sizes[0], 'row')}`;
  return {
    sentence: `The rows fall into ${count(sizes.length, 'group')}, of ${size}.`,
    picture: (look) => plotClusters(plane, result, look),
    details: [['cluster', 'rows', 'what sets it apart'], ...describeClusters(labels, sizes, columns, MOST_DETAILS)],
    notes: choice.notes,
    diagnostics,
    takeaway: takeawayOf(request, {
      command: 'cluster',
      flags: { ...selection, clusters },
      script: {
        task: 'cluster',
        reading: [tableReading(files[0], reading, choice)],
        lines: [
          `const { labels, model } = cluster({ columns }${optionsArgument({ clusters })});`,
          ...resultLines([['cluster', 'labels']], choice),
        ],
        writer: WRITE_RESULTS,
      },
      ending: 'groups.csv',
      content: () => csvOf(rowColumns(choice, [...choice.carried, ...columns], [{ name: 'cluster', values: labels }])),
      model,
    }),
  };
}

export const cluster: Question = {
  title: 'Group rows',
  hint: 'Find clusters of any shape',
  setting: { kind: 'count', label: 'Groups', flag: '--clusters' },
  example: { story: 'Where the trees of a park stand.', files: trees },
  ask,
};
