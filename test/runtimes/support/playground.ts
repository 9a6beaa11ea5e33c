// Drives the playground that the packed package serves.

import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { promisify } from 'node:util';
import { transformSync } from 'esbuild';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { launchChromium } from './browser.js';
import { APP } from './reference.js';

export const COMMAND = join(APP, 'node_modules/mercer/dist/esm/src/cli/main.js');

/** Runs `mercer playground` and a browser for the tests of one file. The result gets `url` and `browser`. */
export function usePlayground() {
  const site = {};
  let server;
  beforeAll(async () => {
    server = spawn(process.execPath, [COMMAND, 'playground', '--port', '0', '--no-open']);
    [site.url] = /http:\S+/.exec(String(await once(server.stdout, 'data')));
    site.browser = await launchChromium();
  });
  afterAll(async () => {
    server?.kill();
    await site.browser?.close();
  });
  return site;
}

export const stageIs = (page, ...stages) =>
  page.locator(stages.map((stage) => `body[data-stage="${stage}"]`).join()).waitFor();

/** Waits for the work to end, and fails with the page's own message if it gave no answer. */
export async function answered(page) {
  await stageIs(page, 'answered', 'failed');
  expect(await page.textContent('#problem')).toBe('');
  return page.textContent('#sentence');
}

/** A page that shows its first example. The test fails if it logs an error or asks another origin for anything. */
export async function openPage({ browser, url }, settings = {}) {
  const context = await browser.newContext({ viewport: { width: 1280, height: 900 }, ...settings });
  context.setDefaultTimeout(120_000);
  const page = await context.newPage();
  const complaints = [];
  page.on('console', (message) => message.type() === 'error' && complaints.push(message.text()));
  page.on('pageerror', (error) => complaints.push(String(error)));
  context.on('request', (request) => {
    if (
      !request
        .url()
        .replace(/^blob:/, '')
        .startsWith(url)
    )
      complaints.push(`requested ${request.url()}`);
  });
  onTestFinished(async () => {
    await context.close();
    expect(complaints).toEqual([]);
  });
  await page.goto(url);
  await answered(page);
  return page;
}

/** `files` maps names to bytes or text. */
export async function drop(page, files) {
  const encoded = Object.entries(files).map(([name, content]) => [name, Buffer.from(content).toString('base64')]);
  await page.evaluate((entries) => {
    const dataTransfer = new globalThis.DataTransfer();
    for (const [name, text] of entries)
      dataTransfer.items.add(new File([Uint8Array.from(atob(text), (byte) => byte.charCodeAt(0))], name));
    globalThis.dispatchEvent(new globalThis.DragEvent('drop', { dataTransfer, cancelable: true }));
  }, encoded);
  await stageIs(page, 'needs-question', 'answered', 'failed');
}

export const choose = (page, title) => page.locator('#questions button', { hasText: title }).click();

export async function ask(page, title) {
  await choose(page, title);
  return answered(page);
}

export async function download(page, what) {
  const [file] = await Promise.all([
    page.waitForEvent('download'),
    page.getByRole('button', { name: `Download the ${what}` }).click(),
  ]);
  return { name: file.suggestedFilename(), bytes: readFileSync(await file.path()) };
}

function folderWith(files) {
  const folder = mkdtempSync(join(APP, 'playground-'));
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return folder;
}

/** Runs the page's command and its TypeScript in Node, each in a new folder that holds `files`. Gives the folders. */
export async function runCopiedCode(page, files) {
  const [command, script] = [await page.textContent('#command'), await page.textContent('#script')];
  const byCommand = folderWith(files);
  const byScript = folderWith({
    ...files,
    'copied.mts': script,
    'copied.mjs': transformSync(script, { loader: 'ts' }).code,
  });
  const env = { PATH: [join(APP, 'node_modules/.bin'), process.env.PATH].join(delimiter) };
  expect(command).toMatch(/^npx mercer /);
  await promisify(execFile)('bash', ['-c', command.replace('npx ', '')], { cwd: byCommand, env });
  await promisify(execFile)(process.execPath, ['copied.mjs'], { cwd: byScript });
  return { byCommand, byScript };
}
