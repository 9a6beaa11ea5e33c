// `mercer changes FILE`.

import { count } from '../../core/errors.js';
import { chooseSignals, type Signals } from '../../io/signals.js';
import { ACCENT } from '../../plot/svg.js';
import { plotTraces } from '../../plot/traces.js';
import { type ChangeMethod, detectChanges } from '../../tasks/detect-changes.js';
import { displayName, readTableFile } from '../arguments.js';
import { fileRow } from '../rows.js';
import { MOST_LINES, namesOf, type Report, runTask, type TaskFlags } from '../task.js';
import { alignColumns } from '../terminal.js';

export interface StoredFlags extends TaskFlags {
  readonly count?: number;
  readonly method?: ChangeMethod;
  readonly minLength?: number;
}

const MOST_TRACES = 24;

function plotChanges(file: string, { channels, time, data }: Signals, changePoints: readonly number[]): string {
  const rises = time?.kind === 'number' && time.values.every((value, i) => i === 0 || value >= time.values[i - 1]);
  const axis =
    rises && !time.flaw ? time : { name: 'row, from 0', values: Float64Array.from({ length: data.rows }, (_, i) => i) };
  const marks = changePoints.map((index) => ({ index, label: String(time?.values[index] ?? index) }));
  const shown =
    channels.length > MOST_TRACES ? ` (the first ${String(MOST_TRACES)} of ${count(channels.length, 'column')})` : '';
  const title = `${marks.length === 0 ? 'No change' : count(marks.length, 'change')} in ${displayName(file).replace(/^.*[\\/]/, '')}${shown}`;
  return plotTraces(title, [{ heading: '', colour: ACCENT, traces: channels.slice(0, MOST_TRACES), marks }], axis);
}

export async function analyseFile(file: string, flags: StoredFlags): Promise<Report> {
  const signals = await readTableFile(file, flags, (table) => chooseSignals(table, flags));
  const { data, channels, time, carried, notes, origin } = signals;
  const { changePoints, scores, method, diagnostics } = runTask(flags, { series: displayName(file) }, (run) =>
    detectChanges(data, { ...run, count: flags.count, method: flags.method, minLength: flags.minLength }),
  );
  const times = time && changePoints.map((row) => time.values[row]);
  const least = [...scores].sort((a, b) => b - a).at(MOST_LINES - 1) ?? -Infinity;
  const lines = changePoints
    .flatMap((row, k) =>
      scores[k] >= least ? [[times ? String(times[k]) : '', String(fileRow(signals, row)), scores[k].toFixed(1)]] : [],
    )
    .slice(0, MOST_LINES);
  const part =
    lines.length < changePoints.length ? ` These are the ${String(lines.length)} strongest; --json has all.` : '';
  const segments = new Float64Array(data.rows);
  changePoints.forEach((row, k) => segments.fill(k + 1, row, changePoints.at(k + 1)));
  return {
    inputs: [{ file, rows: data.rows, groups: [channels], carried, notes, origin }],
    diagnostics,
    summary:
      changePoints.length === 0
        ? ['No change stands out from the noise.']
        : [
            `Found ${count(changePoints.length, 'change')}, each named by its first new row.${part}`,
            '',
            ...alignColumns([[time?.name ?? '', 'row (from 0)', 'score (above 1 stands out)'], ...lines], 2),
            '',
          ],
    json: {
      method,
      columns: namesOf(channels),
      changePoints,
      scores: Array.from(scores),
      ...(time && { time: time.name, times }),
    },
    copied: [...carried, ...channels].sort((a, b) => a.position - b.position),
    perRow: [{ name: 'segment', values: segments }],
    plot: () => plotChanges(file, signals, changePoints),
  };
}
