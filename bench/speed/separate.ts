import { amariIndex, benchmarkMixture } from '../../src/datasets/index.js';
import { separate } from '../../src/index.js';
import { sklearnFastICA } from './fastica.js';
import { race, type Row, speedRow } from './measure.js';
import type { Python } from './peers.js';
import { mixedSignals } from './signals.js';

export async function* separateSuite(python: Python | undefined): AsyncGenerator<Row> {
  const cases = [
    ['', mixedSignals(100_000, 16)],
    [', random densities', benchmarkMixture({ rows: 100_000, components: 16 })],
  ] as const;
  for (const [kind, { data, mixing }] of cases) {
    await python?.load('signals', data);
    const [ours, usual, tuned] = await race([() => separate(data), ...sklearnFastICA(python)]);
    const work = `separate, 100,000 × 16${kind}`;
    yield speedRow(work, ours, "scikit-learn's FastICA", usual, 1);
    yield speedRow(work, ours, "the same, whiten_solver='eigh'", tuned, 1);
    if (python === undefined) continue;
    const error = amariIndex(separate(data).model.unmixing, mixing);
    const peerError = amariIndex((await python.ask('fast_ica', { name: 'signals', solver: 'svd' })).unmixing, mixing);
    yield {
      work: `${work}, Amari error`,
      ours: error.toFixed(4),
      against: `scikit-learn: ${peerError.toFixed(4)}`,
      result: `${(error / peerError).toFixed(2)} of it`,
      target: kind === '' ? undefined : { text: 'at most 0.5', met: error <= peerError / 2 },
    };
  }
}
