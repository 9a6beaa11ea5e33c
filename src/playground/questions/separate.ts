import { count, MercerError } from '../../core/errors.js';
import { range } from '../../core/lists.js';
import { writeWav } from '../../io/write.js';
import { sourceTraces } from '../../plot/separation.js';
import { channelTraces, signalColumns } from '../../reports/signals.js';
import { describeSources } from '../../tasks/describe-sources.js';
import { literal, optionsArgument } from '../code/quoting.js';
import { signalReading } from '../code/script.js';
import { garden } from '../examples/recordings.js';
import { csvOf } from '../files/output.js';
import { selectSignals } from './inputs.js';
import type { Answer, Question, Request } from './question.js';
import { removalPicture, toggled } from './removal.js';
import { takeawayOf } from './takeaway.js';
import { MOST_DETAILS, sourcesNamed } from './wording.js';

const NAME_SOURCES =
  'const columns = Array.from({ length: sources.cols }, (_, k) => ({ name: `source ${k + 1}`, values: sources.column(k) }));';

async function ask(request: Request): Promise<Answer> {
  const { files, reading, setting: components, pool, controls } = request;
  const [signals, selection] = selectSignals(request);
  const { data, channels, notes } = signals;
  if (data.rows <= data.cols)
    throw new MercerError(
      'invalid-input',
      `There must be more rows than signals, and the file has ${count(data.rows, 'row')} of ${count(data.cols, 'signal')}. If each row is a channel, read it with --transpose.`,
    );
  const result = await pool.run('separate', data, { ...controls, components });
  const { model, diagnostics } = result;
  const sources = sourceTraces(result.sources);
  const picture = removalPicture(signals, { before: channels, sources, order: range(sources.length) });
  const described = describeSources(data, result)
    .slice(0, MOST_DETAILS)
    .map(({ share, strongestColumn }, k) => [
      sources[k].name,
      `${(100 * share).toFixed(1)}%`,
      channels[strongestColumn].name,
    ]);
  const sampleRate = files[0].table.format === 'wav' ? signals.sampleRate : undefined;
  const sound = sampleRate === undefined ? undefined : { sampleRate: Math.ceil(sampleRate - 0.5), normalize: true };

  const answerWithout = (removed: readonly number[]): Answer => {
    const rest = removed.length > 0 ? model.remove(data, removed) : undefined;
    const output = (): typeof sources => (rest ? channelTraces(signals, rest) : sources);
    return {
      sentence: rest
        ? `Removed ${sourcesNamed(removed)} from the signals, and kept the rest.`
        : `Found ${count(sources.length, 'source')} mixed into ${count(data.cols, 'signal')}.`,
      picture: picture(removed, (j) => (rest ?? data).column(j)),
      details: [['source', 'share of the variance', 'strongest in'], ...described],
      notes,
      diagnostics,
      toggle: (source) => answerWithout(toggled(removed, source)),
      takeaway: takeawayOf(request, {
        command: 'separate',
        flags: { ...selection, components, remove: rest && removed.map((k) => k + 1) },
        script: {
          task: 'separate',
          reading: [signalReading(files[0].file, { ...reading, ...selection })],
          lines: [
            `const { ${rest ? '' : 'sources, '}model } = separate(data${optionsArgument({ components })});`,
            ...(rest ? [`const cleaned = model.remove(data, ${literal(removed)}); // counted from 0`] : []),
            ...(rest || sound ? [] : [NAME_SOURCES]),
          ],
          writer: sound
            ? ['writeWav', `${rest ? 'cleaned' : 'sources'}${optionsArgument(sound)}`]
            : ['writeCsv', rest ? 'cleaned' : '{ columns }'],
        },
        ending: `${rest ? 'cleaned' : 'sources'}.${sound ? 'wav' : 'csv'}`,
        content: async () =>
          sound
            ? new Blob([writeWav({ columns: output() }, sound) as BlobPart])
            : csvOf(signalColumns(signals, output())),
        model,
      }),
    };
  };
  return answerWithout([]);
}

export const separate: Question = {
  title: 'Separate signals',
  hint: 'Unmix sounds or sensor channels',
  setting: { kind: 'count', label: 'Sources', flag: '--components' },
  example: { story: 'Three microphones each hear a tune, drums and a bird at once.', files: garden },
  ask,
};
