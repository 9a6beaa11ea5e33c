// The playground as a page: its server, its refusals, its controls and its accessibility.

import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { Matrix } from '../../src/index.js';
import { writeCsv, writeWav } from '../../src/io/index.js';
import { QUESTIONS } from '../../src/playground/questions/index.js';
import { scratchFolder } from '../support/command.js';
import { gaussian } from '../support/plain.js';
import { answered, ask, choose, COMMAND, drop, openPage, stageIs, usePlayground } from './support/playground.js';
import { TOOLS } from './support/reference.js';

const site = usePlayground();

it('serves its own files on loopback, and nothing else', async () => {
  const { hostname, port } = new URL(site.url);
  expect(hostname).toBe('127.0.0.1');
  const statusOf = async (path, method = 'GET') => {
    const [response] = await once(request({ hostname, port, path, method }).end(), 'response');
    return response.resume().statusCode;
  };
  for (const path of ['/', '/main.js?v=1', '/licences.txt']) expect(await statusOf(path), path).toBe(200);
  for (const path of ['/package.json', '/../../package.json', '/%2e%2e/esm/src/index.js', '/..\\index.html', '/%'])
    expect(await statusOf(path), path).toBe(404);
  expect(await statusOf('/', 'POST')).toBe(405);

  const second = spawnSync(process.execPath, [COMMAND, 'playground', '--port', port], { timeout: 60_000 });
  expect(String(second.stderr)).toContain(`Port ${port} is in use`);
});

it("shows the library's message for a bad or oversized file, and takes the next", async () => {
  const page = await openPage(site);
  await drop(page, { 'cut.wav': writeWav(gaussian(50, 2, 1), { sampleRate: 8000, normalize: true }).slice(0, 20) });
  expect(await page.textContent('#problem')).toMatch(/^cut\.wav: The WAV file is damaged or cut short/);

  const huge = join(scratchFolder(), 'huge.csv');
  writeFileSync(huge, 'a,b\n');
  truncateSync(huge, 600e6);
  await page.setInputFiles('#file', huge);
  await expect.poll(() => page.textContent('#problem'), { timeout: 60_000 }).toMatch(/600 MB, .* up to 500 MB/);

  await drop(page, { 'flat.csv': `a,b\n${'1,2\n'.repeat(50)}` });
  await choose(page, 'Separate signals');
  await stageIs(page, 'failed');
  expect(await page.textContent('#problem')).toMatch(/all its 50 rows are the same/);

  await drop(page, { 'fine.csv': writeCsv(gaussian(200, 2, 1)) });
  expect(await page.textContent('#files')).toContain('CSV · 200 rows · 2 columns');
  expect(await ask(page, 'Separate signals')).toMatch(/2 sources/);
});

it('cancels work, and answers the next question', async () => {
  const page = await openPage(site);
  // Both clicks fall within one task, so no answer can come between them.
  await page.evaluate(() => {
    globalThis.document.querySelectorAll('#questions button')[5].click();
    globalThis.document.querySelector('#progress:not([hidden]) #cancel').click();
  });
  expect(await page.textContent('#sentence')).toBe('Cancelled.');
  await page.getByRole('button', { name: 'Run again' }).click();
  expect(await answered(page)).toMatch(/direct links/);
});

it('works by keyboard, and plays a separated sound', async () => {
  const page = await openPage(site, { permissions: ['clipboard-read', 'clipboard-write'] });
  await page.evaluate(() => {
    const { prototype } = globalThis.AudioBufferSourceNode;
    prototype.start = function () {
      globalThis.played = { seconds: this.buffer.duration, peak: Math.max(...this.buffer.getChannelData(0)) };
    };
    prototype.stop = () => {};
  });
  const press = async (name) => {
    const control = page.getByRole('button', { name });
    for (let tabs = 0; !(await control.evaluate((element) => element.matches(':focus'))); tabs++) {
      expect(tabs, name).toBeLessThan(80);
      await page.keyboard.press('Tab');
    }
    await page.keyboard.press('Enter');
  };
  await press('Play source 2');
  const { seconds, peak } = await page.evaluate('played');
  expect([seconds, peak > 0.4]).toEqual([4, true]);
  await press('Remove source 3');
  expect(await answered(page)).toMatch(/Removed source 3/);
  await press('Copy the command');
  await expect.poll(() => page.evaluate('navigator.clipboard.readText()')).toMatch(/separate garden.wav --remove 3/);
  await press('Find changes');
  expect(await answered(page)).toMatch(/3 changes/);
});

it('zooms on a million samples, and never draws more than a few points to a pixel', async () => {
  const rows = 1_000_000;
  const saw = Float64Array.from({ length: rows }, (_, i) => (i % 1000) / 1000 - 0.5);
  const tone = saw.map((_, i) => Math.sin(i / 7));
  const mixed = Matrix.fromColumns([0.3, 2].map((gain) => saw.map((value, i) => value + gain * tone[i])));
  const page = await openPage(site);
  await drop(page, { 'long.wav': writeWav(mixed, { sampleRate: 44_100, normalize: true }) });
  await ask(page, 'Separate signals');
  const mostPoints = () =>
    page.$$eval('.panel path', (paths) => Math.max(...paths.map((path) => path.getAttribute('d').split(' ').length)));
  const shows = (words) => expect.poll(() => page.textContent('.position'), { timeout: 60_000 }).toMatch(words);
  expect(await mostPoints()).toBeLessThan(2 * 1280);
  await page.getByRole('button', { name: 'Zoom in' }).click();
  await shows('Rows 333,334 to 666,666 of 1,000,000');

  const { x, y, width } = await page.locator('.surface').first().boundingBox();
  await page.mouse.move(x + width / 2, y + 60);
  await page.mouse.down();
  await page.mouse.move(x + width / 2 + 10, y + 60);
  await page.mouse.up();
  await shows(/Rows [45]\d\d,\d+ to [45]\d\d,\d+ /);
  expect(await mostPoints()).toBeLessThan(2 * 1280);
  await page.getByRole('button', { name: 'Show all' }).click();
  await shows('Rows 1 to 1,000,000');
});

it.each([
  ['wide and light', { colorScheme: 'light' }],
  ['narrow and dark', { colorScheme: 'dark', viewport: { width: 360, height: 740 } }],
])('passes the accessibility check and fits the screen, %s', async (_, settings) => {
  const page = await openPage(site, settings);
  await page.evaluate(readFileSync(`${TOOLS}/axe-core/axe.min.js`, 'utf8'));
  const check = async (view) => {
    // Preloading would fetch the style sheet, which the page's policy forbids.
    const { violations, passes } = await page.evaluate('axe.run({ preload: false })');
    const found = violations.map(({ id, nodes }) => `${id}: ${nodes.map(({ target }) => target).join()}`);
    expect([found, passes.some(({ id }) => id === 'color-contrast')], view).toEqual([[], true]);
    expect(await page.evaluate('document.documentElement.scrollWidth - innerWidth'), view).toBeLessThanOrEqual(0);
  };
  for (const { title } of QUESTIONS) {
    await ask(page, title);
    await check(title);
  }
  await page.getByText('Read it another way').click();
  await drop(page, { 'empty.csv': '' });
  await check('a refusal');
});
