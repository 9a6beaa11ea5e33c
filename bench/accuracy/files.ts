// Files that other programs wrote, and ours as other programs read them.

import { spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { range } from '../../src/core/lists.js';
import { Matrix, MercerError } from '../../src/index.js';
import { readNpy, readNpz, readTable, readWav, writeCsv, writeJson, writeNpy, writeWav } from '../../src/io/index.js';
import { cellsOf } from '../../src/io/table.js';
import { atLeast, atMost, exactly, type Experiments, type Figure } from './figures.js';
import { dataPath } from './real-data.js';

const bytesOf = (file: string): Uint8Array => readFileSync(dataPath(file));
const jsonOf = (file: string): unknown => JSON.parse(readFileSync(dataPath(file), 'utf8'));

function tally(what: string, files: readonly string[], isRight: (file: string) => boolean): Figure {
  const wrong = files.filter((file) => !isRight(file));
  const right = exactly(files.length - wrong.length);
  return { what: [what, ...wrong].join('; not '), ours: right, bar: atLeast(right, files.length) };
}

function csvIsRight(file: string): boolean {
  const { rows, columns } = readTable(bytesOf(`formats/csv-spectrum/csvs/${file}`));
  const spell = (cell: number | string): string => (Number.isNaN(cell) ? '' : String(cell));
  const records = range(rows).map((i) =>
    Object.fromEntries(columns.map((column) => [column.name, spell(cellsOf(column)[i])])),
  );
  return isDeepStrictEqual(records, jsonOf(`formats/csv-spectrum/json/${file.replace(/csv$/, 'json')}`));
}

interface ExpectedArray {
  readonly dtype: string;
  readonly shape: readonly number[];
  readonly values: readonly unknown[];
}

function arrayIsRight(file: string, expected: unknown): boolean {
  const agrees = ({ shape, data }: ReturnType<typeof readNpy>, wanted: ExpectedArray): boolean =>
    isDeepStrictEqual([shape, [...data]], [wanted.shape, wanted.values.map(Number)]);
  const bytes = bytesOf(`formats/npy/${file}`);
  if (file.endsWith('.npz'))
    return Object.entries(expected as Record<string, ExpectedArray>).every(([name, one]) =>
      agrees(readNpz(bytes)[name], one),
    );
  try {
    return agrees(readNpy(bytes), expected as ExpectedArray);
  } catch (error) {
    return error instanceof MercerError && /^.[cU]/.test((expected as ExpectedArray).dtype);
  }
}

interface ExpectedSound {
  readonly channels: number;
  readonly sampleRate: number;
  readonly frames: number;
  readonly firstFrames?: readonly (readonly number[])[];
}

function soundIsRight(file: string, { firstFrames = [], ...expected }: ExpectedSound): boolean {
  const { channels, sampleRate } = readWav(bytesOf(`formats/wav/${file}`));
  return (
    isDeepStrictEqual(
      [channels.length, sampleRate, channels[0].length],
      [expected.channels, expected.sampleRate, expected.frames],
    ) &&
    firstFrames.every((frame, i) =>
      frame.every((value, j) => Math.abs(channels[j][i] - value) <= 1e-15 * Math.abs(value)),
    )
  );
}

function* readFiles(): Generator<Figure> {
  yield tally(
    'csv-spectrum: files with the expected cells',
    readdirSync(dataPath('formats/csv-spectrum/csvs')),
    csvIsRight,
  );
  const arrays = jsonOf('formats/npy/expected.json') as Record<string, unknown>;
  yield tally('NumPy: files with the expected values, or refused as not real', Object.keys(arrays), (file) =>
    arrayIsRight(file, arrays[file]),
  );
  const sounds = jsonOf('formats/wav/expected.json') as Record<string, ExpectedSound>;
  yield tally("WAV: files with SciPy's values", Object.keys(sounds), (file) => soundIsRight(file, sounds[file]));
  const tables = ['uci', 'multilabel', 'drift', 'eeg'].flatMap((folder) =>
    readdirSync(dataPath(folder))
      .filter((file) => !/\.(names|xml)$/.test(file))
      .map((file) => `${folder}/${file}`),
  );
  yield tally('Real tables and recordings that open with no option and skip nothing', tables, (file) => {
    const { rows, hasHeader, format, notes } = readTable(bytesOf(file));
    const lines = (): number =>
      readFileSync(dataPath(file), 'latin1')
        .trim()
        .split(/[\r\n]+/).length;
    return notes.length === 0 && (format !== 'csv' || rows + Number(hasHeader) === lines());
  });
}

function* readBack(): Generator<Figure> {
  const X = Matrix.from(range(101).map((i) => [Math.sin(i), Math.cos(3 * i) / 7, -0.5]));
  const sampleRate = 8000;
  const files = {
    'x.npy': [writeNpy(X), 0],
    'x.csv': [writeCsv(X), 0],
    'x.json': [writeJson(X), 0],
    'pcm16.wav': [writeWav(X, { sampleRate }), 2 ** -15],
    'pcm24.wav': [writeWav(X, { sampleRate, samples: 'pcm24' }), 2 ** -23],
    'float32.wav': [writeWav(X, { sampleRate, samples: 'float32' }), 2 ** -24],
  } as const;
  const folder = mkdtempSync(join(tmpdir(), 'mercer-files-'));
  for (const [name, [bytes]] of Object.entries(files)) writeFileSync(join(folder, name), bytes);
  const run = ['python3', '/usr/bin/python3']
    .map((python) =>
      spawnSync(process.env.PYTHON ?? python, ['bench/peers/read_back.py', folder], { encoding: 'utf8' }),
    )
    .find(({ status }) => status === 0);
  rmSync(folder, { recursive: true });
  if (run === undefined) throw new Error('Python with SciPy is not installed, or could not read a file.');
  const found = JSON.parse(run.stdout) as Record<string, number[]>;
  for (const [name, [, step]] of Object.entries(files)) {
    const error = exactly(Math.max(...X.data.map((value, k) => Math.abs(value - found[name][k]))));
    yield { what: `${name} as NumPy or SciPy reads it: largest error`, ours: error, bar: atMost(error, step) };
  }
}

export const fileExperiments: Experiments = {
  formats: { run: readFiles, needs: ['formats', 'uci', 'multilabel', 'drift', 'eeg'] },
  'read-back': { run: readBack, onRequest: true },
};
