import { gzipSync } from 'node:zlib';
import { zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import {
  readEdf,
  readNpy,
  readNpz,
  readSignals,
  readTable,
  readWav,
  rewriteEdf,
  writeEdf,
  writeNpy,
  writeWav,
} from '../../src/io/index.js';
import { edfFile, namesIn, npyFile, rowsOf, wavFile } from '../support/files.js';
import { expectError, gaussian, list } from '../support/plain.js';

describe('NumPy', () => {
  const counting = [0, 1, 2, 3, 4, 5];

  it.each([
    ['<f8', Float64Array.from(counting)],
    ['<f4', Float32Array.from(counting)],
    ['<f2', Uint16Array.of(0, 0x3c00, 0x4000, 0x4200, 0x4400, 0x4500)],
    ['>i2', Buffer.from(Int16Array.from(counting).buffer).swap16()],
    ['<u8', BigUint64Array.from(counting, BigInt)],
    ['|i1', Int8Array.from(counting)],
  ])('reads %s', (dtype, body) => {
    expect(rowsOf(readTable(npyFile(dtype, [2, 3], body)))).toEqual([
      [0, 1, 2],
      [3, 4, 5],
    ]);
  });

  it('undoes Fortran order, flattens further axes and transposes', () => {
    const file = npyFile('|u1', [2, 3, 2], Uint8Array.from(list(12, (i) => i)), true);
    expect([...readNpy(file).data]).toEqual([0, 6, 2, 8, 4, 10, 1, 7, 3, 9, 5, 11]);
    expect(readTable(file)).toMatchObject({ rows: 2, notes: [expect.stringMatching(/2 × 3 × 2/)] });
    expect(rowsOf(readTable(file, { transpose: true }))[1]).toEqual([6, 7]);
  });

  it.each([
    ['<c16', /complex/],
    ['<U4', /text/],
    ['|O', /pickled/],
    ["[('a', '<f8')]", /records/],
  ])('refuses %s', (dtype, message) => {
    expectError(() => readTable(npyFile(dtype, [1], new Uint8Array(16))), 'invalid-file', message);
  });

  it('takes the largest array of an archive, says so, and obeys the option', () => {
    const file = zipSync({
      'y.npy': npyFile('|b1', [2], Uint8Array.of(1, 0)),
      'X.npy': npyFile('<f8', [2, 3], Float64Array.from(counting)),
    });
    expect(readTable(file)).toMatchObject({
      format: 'npz',
      notes: ['Read the array "X", and not "y". --array chooses.'],
    });
    expect(rowsOf(readTable(file, { array: 'y' }))).toEqual([[1], [0]]);
    expect(readNpz(file).X.shape).toEqual([2, 3]);
    expectError(() => readTable(file, { array: 'XX' }), 'invalid-option', /Did you mean "X"/);
  });

  it('writes an aligned array of doubles', () => {
    const X = gaussian(5, 2);
    const file = writeNpy(X);
    expect([...new Float64Array(file.buffer, 128)]).toEqual(X.flat());
    expect(rowsOf(readTable(file))).toEqual(X);
  });
});

describe('WAV', () => {
  it.each([
    ['8 bits', { bytes: 1 }, [0, 192], [-1, 0.5]],
    ['16 bits', {}, [0, 0x80, 0, 0x40], [-1, 0.5]],
    ['24 bits, big end first', { bytes: 3, big: true }, [0xff, 0xff, 0xff, 0x40, 0, 0], [-(2 ** -23), 0.5]],
    ['floats', { tag: 3, bytes: 4 }, Float32Array.of(-2, 0.25).buffer, [-2, 0.25]],
    ['µ-law', { tag: 7, bytes: 1 }, [0, 0xfe], [-32124 / 32768, 8 / 32768]],
    ['A-law', { tag: 6, bytes: 1 }, [0xaa, 0x55], [32256 / 32768, -8 / 32768]],
    ['an odd chunk with no pad', { before: Buffer.from('note\x01\0\0\0x') }, [0, 0x40], [0.5]],
  ])('reads %s', (_, format, body, expected) => {
    expect(readWav(wavFile(format, body))).toMatchObject({ sampleRate: 8000, channels: [Float64Array.from(expected)] });
  });

  it('keeps a ramp as a signal, and says when a file is cut short', () => {
    const file = wavFile({ channels: 2 }, Int16Array.from(list(80, (i) => i)).buffer);
    expect(readSignals(gzipSync(file))).toMatchObject({ sampleRate: 8000, data: { rows: 40, cols: 2 }, notes: [] });
    expect(readTable(file.subarray(0, -5)).notes).toEqual([expect.stringMatching(/38 frames of the 40/)]);
    expectError(() => readWav(wavFile({ tag: 85 }, [0, 0])), 'invalid-file', /compressed/);
  });

  it('writes the canonical file, and never clips in silence', () => {
    const expected = wavFile({ channels: 2 }, Int16Array.of(-32768, 16384, 32767, 0).buffer);
    expect(
      Buffer.from(
        writeWav(
          [
            [-1, 0.5],
            [1, 0],
          ],
          { sampleRate: 8000 },
        ),
      ),
    ).toEqual(expected);
    expectError(() => writeWav([0, 3], { sampleRate: 8000 }), 'invalid-input', /row 2.*normalize/);
    const [loud] = readWav(writeWav([-3, 1], { sampleRate: 8000, normalize: true, samples: 'pcm24' })).channels;
    expect([...loud]).toEqual([expect.closeTo(-0.9, 6), expect.closeTo(0.3, 6)]);
    expectError(() => writeWav([0, 1], {}), 'invalid-option', /sampleRate/);
  });
});

describe.each([false, true])('EDF, with 24 bits: %s', (bdf) => {
  const file = edfFile(
    [
      { label: 'Fp1.', levels: [0, -2, 4, 1000] },
      { label: 'SpO2', levels: [8, 6] },
      { label: 'EEG Oz-REF', levels: [-1000, 1, 3, 2] },
      { label: 'Status', levels: [0, 1, 0, 0] },
    ],
    { bdf },
  );

  it('scales the signals, and reads the annotations', () => {
    const { signals, annotations, patient } = readEdf(file);
    expect(signals[0]).toEqual({ label: 'Fp1.', unit: 'uV', sampleRate: 2, values: Float64Array.of(10, 9, 12, 510) });
    expect([patient, annotations]).toEqual(['P-17 X X X', [{ onset: 1.5, duration: 0.25, text: 'Éveil' }]]);
  });

  it('makes a table of the commonest rate, and finds electrodes by their plain names', () => {
    expect(readTable(file)).toMatchObject({ format: bdf ? 'bdf' : 'edf', notes: [expect.stringMatching(/"SpO2"/)] });
    expect(namesIn(readTable(file, { sampleRate: 1 }))).toEqual(['SpO2']);
    expect(readSignals(file).data.names).toEqual(['Fp1.', 'EEG Oz-REF']);
    expect(readSignals(file, { columns: ['oz', 'Fp1'] }).data.row(0)).toEqual(Float64Array.of(-490, 10));
  });

  it('replaces one signal and no other byte, and widens a range sooner than clip', () => {
    const changed = rewriteEdf(file, { columns: [{ name: 'Fp1.', values: [10, 9, 12.5, 510] }] });
    expect(changed.filter((byte, i) => byte !== file[i])).toEqual(Uint8Array.of(5));
    const wide = readEdf(rewriteEdf(file, { columns: [{ name: 'Fp1.', values: [-490, 1510, 10, 11] }] }));
    expect([...wide.signals[0].values]).toEqual([-490, 1510, 10, 11]);
    expect(wide.signals.slice(1)).toEqual(readEdf(file).signals.slice(1));
  });
});

it.each([
  [256, 128],
  [1001, 250],
  [300, 0.5],
  [1009, 44100],
])('writes %d rows at %d Hz as EDF+', (rows, sampleRate) => {
  const X = gaussian(rows, 2).map(([a, b]) => ({ 'Fp1 é': 50 * a, flat: 0 * b + 3 }));
  const annotations = [{ onset: 0.01, duration: undefined, text: 'go' }];
  const read = readEdf(writeEdf(X, { sampleRate, units: ['µV', 'V'], annotations }));
  const [{ values, ...signal }, flat] = read.signals;
  expect([signal, read.annotations, flat.values[0]]).toEqual([
    { label: 'Fp1 e', unit: 'uV', sampleRate },
    annotations,
    3,
  ]);
  // At 44,100 Hz no record that can be spelt divides a prime.
  expect(values.length).toBe(sampleRate === 44100 ? 1323 : rows);
  expect(Math.max(...X.map((row, i) => Math.abs(row['Fp1 é'] - values[i])))).toBeLessThan(400 / 2 ** 17);
});
