import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { bandPass } from '../../src/audio/filters.js';
import { readSignals } from '../../src/io/index.js';
import { BLINK_FILE } from '../accuracy/artifacts/blinks.js';
import { dataPath, hasData } from '../accuracy/real-data.js';
import { median, race, type Row, speedRow } from './measure.js';
import type { Python } from './peers.js';
import { mixedSignals } from './signals.js';

const BAND = { low: 1, high: 40, sampleRate: 128 };

/** From the start of the process to its end, with both outputs. */
function commandMilliseconds(): number {
  const folder = mkdtempSync(join(tmpdir(), 'mercer-bench-'));
  try {
    const outputs = ['--out', join(folder, 'cleaned.edf'), '--plot', join(folder, 'cleaned.svg')];
    const start = performance.now();
    execFileSync(process.execPath, ['dist/esm/src/cli/main.js', 'clean', dataPath(BLINK_FILE), ...outputs]);
    return performance.now() - start;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export async function* artifactsSuite(python: Python | undefined): AsyncGenerator<Row> {
  const { data } = mixedSignals(100_000, 16);
  await python?.load('signals', data);
  const [ours, theirs] = await race([
    () => bandPass(data, BAND),
    python && { reported: () => python.ask('band_pass', { name: 'signals', ...BAND }) },
  ]);
  yield speedRow('bandPass, 100,000 × 16', ours, 'SciPy sosfiltfilt', theirs);

  if (!hasData(BLINK_FILE)) return;
  // The peer gets filtered signals, as EEG practice has it, and is timed on its fit alone.
  await python?.load('eeg', bandPass(readSignals(readFileSync(dataPath(BLINK_FILE))).data, BAND));
  const [commands, fits]: number[][] = [[], []];
  for (let round = 0; round < 3; round++) {
    commands.push(commandMilliseconds());
    fits.push((await python?.ask('fast_ica', { name: 'eeg', solver: 'eigh' }))?.milliseconds ?? NaN);
  }
  yield speedRow(
    'mercer clean, 64 channels, the whole command',
    median(commands),
    'scikit-learn FastICA fit',
    median(fits),
    1,
  );
}
