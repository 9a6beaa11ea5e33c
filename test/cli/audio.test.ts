import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { bursts, energyOf, imageAt, recorded } from '../../bench/accuracy/audio/scenes.js';
import { Random } from '../../src/datasets/index.js';
import { Matrix } from '../../src/index.js';
import { readWav, writeWav } from '../../src/io/index.js';
import { joined } from '../../src/numerics/audio/sound.js';
import { mercer, scratchFolder } from '../support/command.js';
import { total } from '../support/plain.js';
import { hum } from '../support/sounds.js';

function setUp(sounds) {
  const folder = scratchFolder();
  for (const [name, { channels, sampleRate = 8000 }] of Object.entries(sounds)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), writeWav(Matrix.fromColumns(channels), { sampleRate, normalize: true }));
  }
  return {
    read: (name) => readFileSync(join(folder, name)),
    run: (line, input) => mercer(folder, line.split(' '), input),
  };
}

it('enrols speakers by their folders, and identifies files and turns', () => {
  const { run, read } = setUp({
    'known/low/1.wav': hum(600, 2, 1),
    'known/<high>/1.wav': hum(1500, 2, 1),
    'new/a.wav': hum(1500, 1, 2, 16000),
    'new/b.wav': hum(600, 1, 2),
    'talk.wav': { channels: [joined([600, 1500].map((hertz) => hum(hertz, 2, 3).channels[0]))] },
    'silent.wav': { channels: [new Float64Array(900)] },
  });
  expect(run('speakers enrol known --save voices.json --adapt new').stdout).toMatch(
    /named by their folders[^]*Adapted/,
  );
  const { results } = JSON.parse(run('speakers identify voices.json new - --json', read('new/b.wav')).stdout);
  expect(results.map(({ speaker }) => speaker)).toEqual(['<high>', 'low', 'low']);
  expect(run('speakers identify voices.json talk.wav --timeline --out turns.csv --plot turns.svg').stdout).toMatch(
    /low +0\.0 .*\n +<high> +2\.\d /,
  );
  expect(String(read('turns.csv'))).toMatch(/^file,start,end,speaker,p\(<high>\),p\(low\)\r?\ntalk.wav,0,0.3,low,/);
  expect(String(read('turns.svg'))).not.toContain('<high>');
  expect(run('speakers identify voices.json silent.wav')).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^mercer: silent.wav is silent/),
  });
  expect(run('apply voices.json talk.wav').stderr).toContain('mercer speakers identify');
});

it("takes speakers from a word of the files' names", () => {
  const { run } = setUp({ 'take_low.wav': hum(600, 1, 1), 'take_high.wav': hum(1500, 1, 1) });
  expect(run('speakers enrol . --save v.json').stderr).toMatch(/only speaker is "take".*--name-word/);
  const { stdout, stderr } = run('speakers enrol . --save v.json --name-word 2 --json');
  expect([JSON.parse(stdout).speakers, stderr]).toEqual([
    ['high', 'low'],
    expect.stringContaining('Enrol more speech'),
  ]);
});

it('takes the talker in front out of two microphones', () => {
  const random = new Random(0);
  const images = [0, -45].map((angle) => imageAt(bursts(24000, random), angle, 8000));
  const { run, read } = setUp({ 'mix.wav': { channels: recorded(images, 0.001, random) } });
  expect(run('separate mix.wav --spacing 0.054 --out voices.wav --plot voices.svg').stdout).toMatch(
    /point source at -4\d°/,
  );
  readWav(read('voices.wav')).channels.forEach((voice, k) => {
    const [truth] = images[k];
    expect(total(voice.map((x, t) => x * truth[t])) / Math.sqrt(energyOf(voice) * energyOf(truth))).toBeGreaterThan(
      0.97,
    );
  });
  expect(JSON.parse(run('separate mix.wav --spacing 0.054 --block 1 --json').stdout).blocks).toHaveLength(2);
  expect(run('separate mix.wav --block 2')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('Add --spacing'),
  });
  expect(run('separate mix.wav --spacing 0.05 --save m.json').status).toBe(2);
});
