import { readFileSync } from 'node:fs';
import { range, sumOf } from '../../../src/core/lists.js';
import { removeArtifacts } from '../../../src/index.js';
import { readSignals } from '../../../src/io/index.js';
import { atLeast, atMost, estimate, exactly, type Experiments, type Figure } from '../figures.js';
import { dataPath } from '../real-data.js';
import { BLINK_FILE, blinkScores } from './blinks.js';
import { errorPower, type Plan, plantedEeg } from './planted.js';

const REPLICATES = 10;
const HEADBAND = ['Fp1', 'Fp2', 'T7', 'T8'];

function* recordedBlinks(): Generator<Figure> {
  const { data, sampleRate = NaN } = readSignals(readFileSync(dataPath(BLINK_FILE)));
  const runs = range(REPLICATES).map((seed) =>
    blinkScores(data, removeArtifacts(data, { sampleRate, seed }).cleaned, sampleRate),
  );
  for (const [seeds, some] of [
    ['no options', runs.slice(0, 1)],
    [`the worst of ${String(REPLICATES)} seeds`, runs],
  ] as const) {
    const fall = exactly(Math.min(...some.map((run) => run.fall)));
    const change = exactly(Math.max(...some.map((run) => run.alphaChange)));
    yield { what: `Fall of the mean blink at Fpz, %, ${seeds}`, ours: fall, published: 92, bar: atLeast(fall, 85) };
    yield { what: `Change of 8 to 13 Hz at Oz, %, ${seeds}`, ours: change, published: 5, bar: atMost(change, 10) };
  }
}

const WITH_ARTIFACTS: Readonly<Record<string, Plan>> = {
  'Blinks, 15 a minute': {},
  'Blinks, 2 a minute': { blinksPerMinute: 2 },
  'Blinks, 60 a minute': { blinksPerMinute: 60 },
  'Blinks, 4 electrodes': { electrodes: HEADBAND },
  'Blinks and saccades': { artifacts: ['blinks', 'saccades'] },
  'Blinks and saccades, EOG leads': { artifacts: ['blinks', 'saccades'], leads: ['VEOG', 'HEOG'] },
  'Blinks and heartbeats, an ECG lead': { artifacts: ['blinks', 'heart'], leads: ['ECG'] },
};
const WITHOUT: Readonly<Record<string, Plan>> = {
  '19 electrodes': {},
  'EOG leads': { leads: ['VEOG', 'HEOG'] },
  '4 electrodes': { electrodes: HEADBAND },
  '15 seconds': { seconds: 15 },
};

function* plantedArtifacts(): Generator<Figure> {
  // The defaults were chosen on the seeds below 200.
  const runs = (plan: Plan): { left: number; lost: boolean }[] =>
    range(REPLICATES).map((k) => {
      const planted = plantedEeg({ ...plan, seed: 200 + k });
      const { cleaned, removed } = removeArtifacts(planted.data, { sampleRate: planted.sampleRate });
      return { left: errorPower(cleaned, planted) / errorPower(planted.data, planted), lost: removed.length > 0 };
    });
  for (const [name, plan] of Object.entries(WITH_ARTIFACTS)) {
    const ours = estimate(runs(plan).map(({ left }) => 100 * left));
    yield { what: `${name}: error left, % of the artifacts' power`, ours, bar: atMost(ours, 15) };
  }
  for (const [name, plan] of Object.entries(WITHOUT)) {
    const ours = exactly(sumOf(runs({ ...plan, artifacts: [] }).map(({ lost }) => Number(lost))));
    yield {
      what: `No artifact, ${name}: recordings of ${String(REPLICATES)} that changed`,
      ours,
      bar: atMost(ours, 0),
    };
  }
}

export const artifactExperiments: Experiments = {
  'eeg-blinks': { run: recordedBlinks, needs: ['eeg'] },
  'planted-artifacts': { run: plantedArtifacts },
};
