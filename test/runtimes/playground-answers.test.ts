// Each question, from a dropped file to a download that equals what the copied code gives in Node.

import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { loadModel } from '../../src/index.js';
import { readSignals, readTable, writeEdf } from '../../src/io/index.js';
import { QUESTIONS } from '../../src/playground/questions/index.js';
import { ROOT } from '../support/command.js';
import { answered, ask, download, drop, openPage, runCopiedCode, usePlayground } from './support/playground.js';

const site = usePlayground();

/** What each example plants. */
const FINDINGS = {
  'Separate signals': /3 sources/,
  'Remove artefacts': /Removed source \d, which follows “Fp/,
  'Find changes': /3 changes, where “time \(min\)” is 1[34]\d, 3[01]\d and 4[67]\d/,
  'Compare two files': /differ .* in “(delivery days|device)” and “(delivery days|device)”/,
  'Find odd rows': /Row (58|159|260|361|462|563) is/,
  'See what depends on what': /5 direct links/,
  'Group rows': /3 groups, of 300, 300 and 150 rows/,
  'Fill in labels': /“species” for 490 rows, from the 10/,
};

async function exampleOf(title) {
  const files = QUESTIONS.find((question) => question.title === title).example.files();
  return Object.fromEntries(
    await Promise.all(files.map(async (file) => [file.name, Buffer.from(await file.arrayBuffer())])),
  );
}

/** Engines differ in the last bits of Math.exp, and a file of whole numbers may round those either way. */
function expectSameColumns(expected, actual, isRounded) {
  expect(expected.length).toBeGreaterThan(0);
  for (const { name, kind, values } of expected) {
    const other = actual.find((column) => column.name === name)?.values;
    expect(other?.length, name).toBe(values.length);
    if (kind === 'text') expect(other, name).toEqual(values);
    else {
      const size = values.reduce((most, value) => Math.max(most, Math.abs(value) || 0), 0);
      const differs = (value, i) =>
        !Object.is(value, other[i]) && !(Math.abs(value - other[i]) <= (isRounded ? 1e-4 : 1e-6) * size);
      expect(values.findIndex(differs), name).toBe(-1);
    }
  }
}

async function expectSameInNode(page, files) {
  const { name, bytes } = await download(page, 'result');
  const { byCommand, byScript } = await runCopiedCode(page, files);
  const { columns } = readTable(bytes);
  const [commanded, scripted] = [byCommand, byScript].map((folder) => readTable(readFileSync(join(folder, name))));
  expect(commanded.columns.map((column) => column.name)).toEqual(columns.map((column) => column.name));
  const isRounded = !name.endsWith('.csv');
  expectSameColumns(commanded.columns, columns, isRounded);
  // The script writes the results without the input's other columns, and numbers the rows if it left some out.
  const kept = scripted.columns.find((column) => column.name === 'row');
  expectSameColumns(
    scripted.columns.filter((column) => column !== kept),
    kept ? columns.map((column) => ({ ...column, values: kept.values.map((row) => column.values[row - 1]) })) : columns,
    isRounded,
  );

  if ((await page.textContent('#command')).includes('--save')) {
    const model = await download(page, 'model');
    const { kind, method } = loadModel(String(model.bytes));
    for (const folder of [byCommand, byScript])
      expect(loadModel(readFileSync(join(folder, model.name), 'utf8'))).toMatchObject({ kind, method });
  }
  return { byCommand, byScript };
}

it(
  'answers each question as Node does, with TypeScript that passes the type checker',
  { timeout: 600_000 },
  async () => {
    expect(QUESTIONS.map(({ title }) => title)).toEqual(Object.keys(FINDINGS));
    const page = await openPage(site);
    const scripts = [];
    for (const [title, finding] of Object.entries(FINDINGS)) {
      const files = await exampleOf(title);
      await drop(page, files);
      expect(await ask(page, title)).toMatch(finding);
      expect(await page.locator('#picture svg').count()).toBeGreaterThan(0);
      scripts.push(join((await expectSameInNode(page, files)).byScript, 'copied.mts'));
    }
    const settings = '--ignoreConfig --noEmit --strict --skipLibCheck --module nodenext --types node'.split(' ');
    const tsc = spawnSync(join(ROOT, 'node_modules/.bin/tsc'), [...settings, ...scripts], { encoding: 'utf8' });
    expect([tsc.status, tsc.stdout]).toEqual([0, '']);
  },
);

it('removes a source that is clicked, redraws the signals, and gives that result', async () => {
  const page = await openPage(site);
  const drawn = () => page.locator('.panel svg').first().innerHTML();
  const before = await drawn();
  await page.locator('.surface.clickable').click({ position: { x: 200, y: 60 } });
  expect(await answered(page)).toMatch(/Removed source 1 /);
  expect(await drawn()).not.toBe(before);
  await expectSameInNode(page, await exampleOf('Separate signals'));
  await page.getByRole('button', { name: 'Remove source 1' }).click();
  expect(await drawn()).toBe(before);
});

it('gives a cleaned EDF file back as EDF, without the sources that the user chose', async () => {
  const { data } = readSignals((await exampleOf('Remove artefacts'))['eeg.csv']);
  const files = { 'night.edf': writeEdf(data, { sampleRate: 200 }) };
  const page = await openPage(site);
  await drop(page, files);
  await ask(page, 'Remove artefacts');
  await page.locator('.remove[aria-pressed="false"]').first().click();
  expect(await answered(page)).toMatch(/sources \d and \d, as you chose/);
  expect((await download(page, 'result')).name).toBe('night-cleaned.edf');
  await expectSameInNode(page, files);
});

it('follows the ticked columns and the setting, and leaves out rows with gaps', async () => {
  const lines = String((await exampleOf('Find odd rows'))['trips.csv']).split('\n');
  lines[5] = 'T0,,3,4';
  const files = { 'trips.csv': lines.join('\n') };
  const page = await openPage(site);
  await drop(page, files);
  await page.getByRole('checkbox', { name: 'minutes' }).uncheck();
  await ask(page, 'Group rows');
  await page.getByLabel('Groups').fill('4');
  await page.keyboard.press('Tab');
  expect(await answered(page)).toMatch(/4 groups/);
  expect(await page.textContent('#command')).toContain('--columns km,fare --missing drop --clusters 4');
  await expectSameInNode(page, files);
});

it('keeps markup and quotes in names as text, on the page and in the copied code', async () => {
  const names = ['<img src=x id=planted>', "it's $(touch planted)", '</svg>`${0}`\\'];
  const lines = String((await exampleOf('See what depends on what'))['greenhouse.csv']).split('\n');
  const rows = lines.slice(1, -1).map((line) => line.split(',').slice(0, 4).join());
  const files = { "-<b id=planted> 'x'.csv": [[...names, 'other'].join(), ...rows].join('\n') };
  const page = await openPage(site);
  await drop(page, files);
  await page.getByRole('checkbox', { name: 'other' }).uncheck();
  for (const title of ['Separate signals', 'See what depends on what']) {
    await ask(page, title);
    expect(await page.locator('#planted').count()).toBe(0);
    for (const id of ['#files', '#picture']) expect(await page.textContent(id)).toContain('<img src=x');
    const { byCommand } = await expectSameInNode(page, files);
    expect(readdirSync(byCommand)).not.toContain('planted');
  }
});
