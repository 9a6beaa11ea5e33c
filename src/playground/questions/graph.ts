import { count, MercerError } from '../../core/errors.js';
import { plotGraph } from '../../plot/results/columns.js';
import { edgeColumns } from '../../reports/findings.js';
import { resultLines, tableReading, WRITE_RESULTS } from '../code/script.js';
import { greenhouse } from '../examples/tables.js';
import { csvOf } from '../files/output.js';
import { bare, selectVariables } from './inputs.js';
import type { Answer, Question, Request } from './question.js';
import { takeawayOf } from './takeaway.js';
import { MOST_DETAILS, named } from './wording.js';

async function ask(request: Request): Promise<Answer> {
  const { files, reading, pool, controls } = request;
  const [choice, selection] = selectVariables(request);
  const [columns] = choice.groups;
  if (columns.length < 2)
    throw new MercerError(
      'invalid-input',
      'There is one usable column, and a graph needs two. Tick more, or check --delimiter.',
    );
  const result = await pool.run('learnGraph', bare(columns), controls);
  const { edges, model, diagnostics } = result;
  return {
    sentence:
      edges.length === 0
        ? 'No column clearly depends on another.'
        : `Found ${count(edges.length, 'direct link')}. The strongest joins ${named(edges[0].from)} and ${named(edges[0].to)}.`,
    picture: (look) => plotGraph(result, look),
    details: [
      ['link', 'strength (nats)'],
      ...edges
        .slice(0, MOST_DETAILS)
        .map(({ from, to, directed, strength }) => [
          `${String(from)} ${directed ? '→' : '–'} ${String(to)}`,
          strength.toFixed(3),
        ]),
    ],
    notes: choice.notes,
    diagnostics,
    takeaway: takeawayOf(request, {
      command: 'graph',
      flags: { ...selection },
      script: {
        task: 'learnGraph',
        reading: [tableReading(files[0], reading, choice)],
        lines: [
          'const { edges, model } = learnGraph({ columns });',
          ...resultLines(edgeColumns([]).map(({ name }) => [name, `edges.map((edge) => String(edge.${name}))`])),
        ],
        writer: WRITE_RESULTS,
      },
      ending: 'links.csv',
      content: () => csvOf(edgeColumns(edges)),
      model,
    }),
  };
}

export const graph: Question = {
  title: 'See what depends on what',
  hint: 'Map the direct links between columns',
  example: { story: 'Plants in a greenhouse, which grow best when neither cold nor hot.', files: greenhouse },
  ask,
};
