import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { BLINK_FILE, blinkScores } from '../../bench/accuracy/artifacts/blinks.js';
import { errorPower, plantedEeg } from '../../bench/accuracy/artifacts/planted.js';
import { bandPass } from '../../src/audio/filters.js';
import { loadModel, Matrix, removeArtifacts, saveModel } from '../../src/index.js';
import { readSignals } from '../../src/io/index.js';
import { kindOf } from '../../src/separation/artifacts/channels.js';
import { itWithData } from '../support/data.js';
import { inPlainWorkspace } from '../support/hostile-workspace.js';
import { expectClose, expectError, gaussian, list, mapped, total, warningCodes } from '../support/plain.js';

const sampleRate = 128;
const electrodes = ['Fp1', 'Fp2', 'F7', 'F8', 'Fz', 'C3', 'C4', 'Pz', 'O1'];
const plant = (plan = {}) => plantedEeg({ electrodes, seconds: 60, ...plan });
const clean = (X, options = {}) => inPlainWorkspace(() => removeArtifacts(X, { sampleRate, ...options }));
const shareLeft = (cleaned, planted) => errorPower(cleaned, planted) / errorPower(planted.data, planted);
const columnsOf = (X) => list(X.cols, (j) => X.column(j));
const BLINKS = plant();

it.each([
  ['blinks by the frontal electrodes', {}, ['Fp1', 'Fp2', 'F7', 'F8'], 1],
  ['blinks and saccades by EOG', { artifacts: ['blinks', 'saccades'], leads: ['VEOG', 'HEOG'] }, ['VEOG', 'HEOG'], 2],
  ['blinks and heartbeats', { artifacts: ['blinks', 'heart'], leads: ['ECG'] }, ['ECG', 'Fp1', 'Fp2', 'F7', 'F8'], 2],
  ['blinks at 1,000 Hz', { sampleRate: 1000, seconds: 105, electrodes: ['Fp1', 'Fz', 'C3', 'C4'] }, ['Fp1'], 1],
])('removes %s, and leaves the leads as they were', (_, plan, reference, sources) => {
  const planted = plant(plan);
  const result = clean(planted.data, { sampleRate: planted.sampleRate });
  expect(result.reference.map((j) => planted.data.names[j])).toEqual(reference);
  expect(result.removed).toHaveLength(sources);
  expect(shareLeft(result.cleaned, planted)).toBeLessThan(0.1);
  expect(columnsOf(result.cleaned).slice(9)).toEqual(columnsOf(planted.data).slice(9));
});

it.each([[[]], [['VEOG', 'ECG']]])('changes no bit of a recording without artifacts, with the leads %j', (leads) => {
  for (const seed of [0, 1, 2]) {
    const { data } = plant({ artifacts: [], leads, seed });
    const { cleaned, removed } = clean(data);
    expect(removed).toEqual([]);
    expect(cleaned.data.every((value, i) => value === data.data[i])).toBe(true);
  }
});

it('leaves the brain alone when the heart shows in its lead only', () => {
  const heart = plant({ artifacts: ['heart'], leads: ['ECG'] });
  const X = Matrix.fromColumns([...columnsOf(heart.truth).slice(0, 9), heart.data.column(9)], heart.data.names);
  const { removed, scores } = clean(X);
  expect(Math.max(...scores)).toBeGreaterThan(0.99);
  expect(removed).toEqual([]);
});

it('takes the reference as names, indices or signals', () => {
  const { data } = BLINKS;
  const expected = clean(data, { reference: [0, 1] });
  expect(expected.removed).toHaveLength(1);
  const forms = [
    'fp1',
    0,
    ['EEG Fp1-REF', 1],
    data.column(0),
    [data.column(0), data.column(1)],
    data.toArray().map((row) => row.slice(0, 2)),
  ];
  for (const reference of forms) expect(clean(data, { reference }).cleaned.row(500)).toEqual(expected.cleaned.row(500));
});

it('removes hum, which is no event, when a signal of its own shows it', () => {
  const hum = list(BLINKS.data.rows, (t) => Math.sin((2 * Math.PI * 50 * t) / sampleRate));
  const data = Matrix.from(mapped(BLINKS.truth, (x, t, j) => x + 10 * (j - 3) * hum[t]));
  const { cleaned } = clean(data, { reference: hum });
  const amplitude = (X) => Math.abs(total(X.column(8).map((x, t) => x * hum[t])));
  expect(amplitude(cleaned) / amplitude(data)).toBeLessThan(0.01);
  expect(shareLeft(cleaned, { ...BLINKS, data })).toBeLessThan(0.1);
});

it('is not derailed by flat channels, other sensors, offsets, drift or glitches', () => {
  const { rows, names } = BLINKS.data;
  const faults = (j, t) =>
    1e5 * (j - 4) + 3000 * (1 + j / 9) * Math.exp(-t / 4000) + (t === 0 || t === 3000 ? 2e4 * Math.cos(j * t + j) : 0);
  const extras = [new Float64Array(rows).fill(-187500), gaussian(rows, 1).map(([x]) => 1 + x / 1000)];
  const X = Matrix.fromColumns(
    [...columnsOf(BLINKS.data).map((column, j) => column.map((x, t) => x + faults(j, t))), ...extras],
    [...names, 'EOG', 'acc1'],
  );
  const { cleaned, removed, model, channels } = clean(X);
  expect([removed.length, channels]).toEqual([1, list(9)]);
  expect(columnsOf(cleaned).slice(9)).toEqual(columnsOf(X).slice(9));
  const withoutFaults = Matrix.fromColumns([...columnsOf(BLINKS.data), ...extras], X.names);
  expect(shareLeft(model.remove(withoutFaults, removed), BLINKS)).toBeLessThan(0.1);
});

it('does not depend on units, and copes with an average reference', () => {
  const units = list(9, (j) => 10 ** (2 * j - 8));
  const scaled = clean(
    mapped(BLINKS.data, (x, _, j) => x * units[j]),
    { reference: [0, 1] },
  ).cleaned;
  expectClose(
    mapped(scaled, (x, _, j) => x / units[j]),
    clean(BLINKS.data, { reference: [0, 1] }).cleaned,
    0.5,
  );
  const averaged = (X) => Matrix.from(X.toArray().map((row) => row.map((x) => x - total(row) / 9)));
  const planted = { ...BLINKS, data: averaged(BLINKS.data), truth: averaged(BLINKS.truth) };
  const result = clean(planted.data, { reference: 0 });
  expect([result.scores.length, warningCodes(result)]).toEqual([8, []]);
  expect(shareLeft(result.cleaned, planted)).toBeLessThan(0.1);
});

it('gives a model that cleans in the same way after it is saved', () => {
  const { cleaned, model } = removeArtifacts(BLINKS.data, { sampleRate, method: 'picard' });
  const loaded = loadModel(saveModel(model));
  expect([loaded.method, loaded.removed.length]).toEqual(['picard', 1]);
  expectClose(loaded.remove(BLINKS.data, loaded.removed), cleaned, 0);
});

it('obeys threshold and channels', () => {
  const { removed, scores, cleaned } = clean(BLINKS.data, { threshold: 0.2, channels: electrodes.slice(0, 8) });
  expect(removed.length).toBeGreaterThan(1);
  expect(removed.toSorted()).toEqual(list(scores.length).filter((k) => scores[k] >= 0.2));
  expect(cleaned.column(8)).toEqual(BLINKS.data.column(8));
});

it('warns of a missing rate and of a short recording', () => {
  const untimed = clean(BLINKS.data, { sampleRate: undefined });
  expect(warningCodes(untimed)).toEqual(['no-sample-rate']);
  expect(shareLeft(untimed.cleaned, BLINKS)).toBeLessThan(0.1);
  const short = clean(plant({ seconds: 2, artifacts: [] }).data);
  expect([warningCodes(short)[0], short.removed]).toEqual(['few-rows', []]);
});

it('says what is wrong with a reference', () => {
  const { data } = BLINKS;
  expectError(() => clean(data.toArray()), 'invalid-option', /needs a reference, as X has no names/);
  expectError(() => clean(data, { reference: 'Fp3' }), 'invalid-option', /Did you mean "Fp1"/);
  expectError(() => clean(data, { reference: [9] }), 'invalid-option', /from 0 to 8/);
  expectError(() => clean(data, { reference: list(100) }), 'invalid-input', /has 100 rows, and X has 7680/);
  expectError(() => clean(data, { reference: new Float64Array(data.rows) }), 'degenerate-data', /flat/);
  expectError(() => clean(data.column(0), { reference: data.column(1) }), 'degenerate-data', /too few/);
  expectError(() => clean(data, { highPass: 64 }), 'invalid-option', /below half the rate/);
});

it.each([
  ['lead', ['EOG', 'hEOG', 'EOG E1-M2', 'ECG1', 'EKG', 'LOC-A2']],
  ['sensor', ['acc1', 'AccelX', 'Gyro Z', 'EMG chin', 'Resp oro-nasal', 'STI 014', 'SpO2']],
  ['electrode', ['Fp1.', 'EEG Fpz-Cz', 'FP1-F7', 'T10', 'Oz']],
  ['unknown', ['A1', 'EXG1', 'temporal', 'accessory', 'neckgap', 'channel 1']],
])('knows a %s by its name', (kind, names) => {
  expect(names.map((name) => kindOf(name))).toEqual(names.map(() => kind));
});

itWithData(BLINK_FILE, 'takes out real blinks and spares the alpha rhythm', (path) => {
  const { data } = readSignals(readFileSync(path));
  const { fall, alphaChange } = blinkScores(data, clean(data).cleaned, sampleRate);
  expect(fall).toBeGreaterThan(85);
  expect(alphaChange).toBeLessThan(10);
});

itWithData('eeg/openbci_eog_247s.bdf', 'parts the electrodes from a real EOG', (path) => {
  const { data } = readSignals(readFileSync(path));
  const { cleaned } = clean(data, { sampleRate: 125 });
  const band = (X, name) =>
    bandPass(X.column(X.names.indexOf(name)), { low: 1, high: 10, sampleRate: 125 }).data.subarray(500);
  const dot = (a, b) => total(a.map((x, i) => x * b[i]));
  const sideways = (X) => Math.abs(dot(band(X, 'F3'), band(X, 'EOG')) - dot(band(X, 'F4'), band(X, 'EOG')));
  expect(sideways(cleaned)).toBeLessThan(0.15 * sideways(data));
  expect(dot(band(cleaned, 'O1'), band(cleaned, 'O1')) / dot(band(data, 'O1'), band(data, 'O1'))).toBeCloseTo(1, 1);
});
