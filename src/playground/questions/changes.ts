import { count } from '../../core/errors.js';
import { descendingOrder } from '../../core/lists.js';
import { ACCENT } from '../../plot/colours.js';
import { segmentColumns } from '../../reports/findings.js';
import { rowColumns } from '../../reports/rows.js';
import { timeAxis } from '../../reports/signals.js';
import { optionsArgument } from '../code/quoting.js';
import { resultLines, signalReading, WRITE_RESULTS } from '../code/script.js';
import { service } from '../examples/recordings.js';
import { csvOf } from '../files/output.js';
import { selectSignals } from './inputs.js';
import type { Answer, Question, Request } from './question.js';
import { takeawayOf } from './takeaway.js';
import { briefly, lanesNote, listed, MOST_DETAILS, MOST_LANES, named } from './wording.js';

async function ask(request: Request): Promise<Answer> {
  const { files, reading, setting, pool, controls } = request;
  const [signals, selection] = selectSignals(request);
  const { data, channels, notes } = signals;
  const { changePoints, scores, diagnostics } = await pool.run('detectChanges', data, { ...controls, count: setting });
  const axis = timeAxis(signals);
  const clock = signals.time ?? axis;
  const marks = changePoints.map((index) => ({ index, label: briefly(clock?.values[index] ?? index + 1) }));
  const where = `${clock ? `where ${named(clock.name)} is` : `at row${marks.length === 1 ? '' : 's'}`} ${listed(marks.map(({ label }) => label))}`;
  const strongest = descendingOrder(scores)
    .slice(0, MOST_DETAILS)
    .sort((a, b) => a - b);
  const { copied, perRow } = segmentColumns(signals, changePoints);
  return {
    sentence:
      marks.length === 0 ? 'No change stands out from the noise.' : `Found ${count(marks.length, 'change')}, ${where}.`,
    picture: {
      axis,
      panels: [{ heading: '', colour: ACCENT, traces: channels.slice(0, MOST_LANES), marks }],
      caption: `A dashed line marks the first row after a change.${lanesNote(channels.length)}`,
    },
    details: [
      [clock?.name ?? 'row', 'score (above 1 stands out)'],
      ...strongest.map((k) => [marks[k].label, scores[k].toFixed(1)]),
    ],
    notes,
    diagnostics,
    takeaway: takeawayOf(request, {
      command: 'changes',
      flags: { ...selection, count: setting },
      script: {
        task: 'detectChanges',
        reading: [signalReading(files[0].file, { ...reading, ...selection })],
        lines: [
          `const { changePoints } = detectChanges(data${optionsArgument({ count: setting })});`,
          'const segments = new Float64Array(data.rows);',
          'changePoints.forEach((row, k) => segments.fill(k + 1, row));',
          ...resultLines([['segment', 'segments']]),
        ],
        writer: WRITE_RESULTS,
      },
      ending: 'segments.csv',
      content: () => csvOf(rowColumns(signals, copied, perRow)),
    }),
  };
}

export const changes: Question = {
  title: 'Find changes',
  hint: 'See when a series began to behave differently',
  setting: { kind: 'count', label: 'Changes', flag: '--count' },
  example: { story: 'Ten hours of a web service, minute by minute.', files: service },
  ask,
};
