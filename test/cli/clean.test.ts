import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { errorPower, plantedEeg } from '../../bench/accuracy/artifacts/planted.js';
import { Matrix } from '../../src/index.js';
import { readEdf, readSignals, readTable, readWav, writeCsv, writeWav } from '../../src/io/index.js';
import { mercer, scratchFolder } from '../support/command.js';
import { edfFile, namesIn } from '../support/files.js';
import { list } from '../support/plain.js';

const PLANTED = plantedEeg({ electrodes: ['Fp1', 'Fp2', 'F7', 'Fz', 'C3', 'Pz'], seconds: 40 });
const { rows, names } = PLANTED.data;
const CHANNELS = names.map((name, j) => ({ name, values: PLANTED.data.column(j) }));
const shareLeft = (columns) => errorPower(Matrix.fromColumns(columns), PLANTED) / errorPower(PLANTED.data, PLANTED);

function clean(content, args) {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'in'), content);
  return { ...mercer(folder, ['clean', 'in', ...args]), read: (name) => readFileSync(join(folder, name)) };
}

it.each(['edf', 'bdf'])('gives %s for the same, with all else intact', (format) => {
  const original = edfFile(
    [
      { label: 'Slow', levels: list(40) },
      ...CHANNELS.map(({ name, values }) => ({
        label: `EEG ${name}-REF`,
        levels: Array.from(values, (x) => Math.round(2 * x)),
      })),
      { label: 'Tilt', levels: Array.from(CHANNELS[0].values, Math.round) },
    ],
    { bdf: format === 'bdf' },
  );
  // Two records of 20 seconds, and the last signal in degrees.
  original.write('20', 244);
  original.write('deg', 256 + 9 * 96 + 7 * 8);
  const { status, stdout, read } = clean(gzipSync(original), ['--out', `out.${format}`, '--plot', 'out.svg']);
  expect([status, stdout]).toEqual([0, expect.stringMatching(/other sensors: Tilt\n.*Removed 1 from 6 channels/)]);
  expect(read(`out.${format}`).subarray(0, 2560)).toEqual(original.subarray(0, 2560));
  const [before, after] = [original, read(`out.${format}`)].map((bytes) => readEdf(bytes));
  expect(after.annotations).toEqual([{ onset: 1.5, duration: 0.25, text: 'Éveil' }]);
  expect([after.signals[0], after.signals[7]]).toEqual([before.signals[0], before.signals[7]]);
  expect(shareLeft(after.signals.slice(1, 7).map(({ values }) => values))).toBeLessThan(0.1);
  expect(String(read('out.svg')).match(/<path /g)).toHaveLength(12);
});

it('keeps the columns and rows of a table in their places', () => {
  const gappy = { name: 'Pz', values: CHANNELS[5].values.map((x, i) => (i === 7 ? NaN : x)) };
  const columns = [
    ...CHANNELS.slice(0, 2),
    { name: 'time (s)', values: list(rows, (i) => i / 128) },
    { name: 'stage', values: list(rows, () => 'wake') },
    ...CHANNELS.slice(2, 5),
    gappy,
  ];
  const { stdout, stderr, read } = clean(writeCsv({ columns }), ['--missing', 'drop', '--json', '--out', 'out.csv']);
  const report = JSON.parse(stdout);
  expect([stderr, report.sampleRate, report.droppedRows, report.removed.length]).toEqual(['', 128, [7], 1]);
  const table = readTable(read('out.csv'));
  expect(namesIn(table)).toEqual(columns.map(({ name }) => name));
  expect([table.rows, table.columns[2].values[7], table.columns[0].values[7]]).toEqual([rows, 7 / 128, NaN]);
  const { data } = readSignals(read('out.csv'), { missing: 'interpolate' });
  expect(shareLeft(list(6, (j) => data.column(j)))).toBeLessThan(0.1);
});

it('keeps the scale and depth of a WAV file, unless it would clip', () => {
  const quiet = { columns: CHANNELS.map(({ name, values }) => ({ name, values: values.map((x) => x / 1000) })) };
  const sound = writeWav(quiet, { sampleRate: 128, samples: 'pcm24' });
  const kept = clean(sound, ['--reference', '1-2', '--out', 'out.wav']).read('out.wav');
  expect(kept).toHaveLength(sound.length);
  expect(shareLeft(readWav(kept).channels.map((values) => values.map((x) => 1000 * x)))).toBeLessThan(0.1);
  const loud = clean(writeCsv(PLANTED.data), ['--sample-rate', '128', '--out', 'out.wav']);
  expect(loud.stderr).toMatch(/out.wav is scaled by 0.0\d+, as it would have clipped/);
});

it('names the flag that is missing, and the format that fits', () => {
  const unnamed = clean(writeCsv(PLANTED.data.toArray()), []);
  expect([unnamed.status, unnamed.stderr]).toEqual([2, expect.stringMatching(/A reference is needed.* --reference/)]);
  expect(clean(writeCsv(PLANTED.data), []).stderr).toMatch(/^warning: The sample rate is unknown.* --sample-rate/);
  const bdf = edfFile([{ label: 'Fp1', levels: list(8) }], { bdf: true });
  expect(clean(bdf, ['--out', 'out.edf']).stderr).toMatch(/End the name of --out in .bdf/);
});
