import { join } from 'node:path';
import * as vite from 'vite';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { launchChromium, serveFiles } from './support/browser.js';
import { APP, expectSameAsNode } from './support/reference.js';

/** With no bundler, the page and its worker import the package's files by their URLs. */
const UNBUNDLED = {
  '/subpaths.js': join(APP, 'subpaths-by-url.js'),
  '/dist/': join(APP, 'node_modules/mercer/dist'),
  '/': APP,
};
const NO_SETTINGS = { root: APP, configFile: false, logLevel: 'warn' };
const policy = (sources) => ({ 'Content-Security-Policy': `script-src ${sources}` });

let browser;
beforeAll(async () => {
  browser = await launchChromium();
});
afterAll(() => browser?.close());

async function open(url) {
  const page = await browser.newPage();
  onTestFinished(() => page.close());
  page.on('pageerror', (error) => console.error(error));
  await page.goto(url);
  return page;
}

/** What the probe gave on the page, and in its module worker. */
async function outcomesAt(url) {
  const page = await open(url);
  const read = () => page.evaluate('JSON.stringify(window.outcomes)');
  await expect.poll(read, { timeout: 120_000 }).toBeDefined();
  const outcomes = JSON.parse(await read());
  return [outcomes.page, outcomes.worker];
}

async function expectFitsAt(url) {
  for (const outcome of await outcomesAt(url)) expectSameAsNode(outcome);
}

it('fits as Node does in a page and in a module worker, with no bundler', async () => {
  await expectFitsAt(await serveFiles(UNBUNDLED));
});

it("does so from Vite's dev server", async () => {
  const server = await vite.createServer({ ...NO_SETTINGS, server: { host: '127.0.0.1', port: 0 } });
  onTestFinished(() => server.close());
  await expectFitsAt((await server.listen()).resolvedUrls.local[0]);
});

it("does so from Vite's build", async () => {
  await vite.build(NO_SETTINGS);
  await expectFitsAt(await serveFiles({ '/': join(APP, 'dist') }));
});

it('names wasm-unsafe-eval under a policy that blocks WebAssembly, and needs nothing more than that', async () => {
  const refusal = { code: 'unsupported-runtime', message: expect.stringContaining("add 'wasm-unsafe-eval'") };
  expect(await outcomesAt(await serveFiles(UNBUNDLED, policy("'self'")))).toEqual([refusal, refusal]);
  await expectFitsAt(await serveFiles(UNBUNDLED, policy("'self' 'wasm-unsafe-eval'")));
});

it('runs the example page', async () => {
  const page = await open(`${await serveFiles(UNBUNDLED)}examples/page/`);
  for (const blend of [1, 2]) {
    const status = await page.getByText(`Blend ${blend}:`).textContent();
    expect(Number(/found 4 sources, with error ([\d.]+)/.exec(status)[1])).toBeLessThan(0.1);
    expect(await page.locator('polyline').count()).toBe(8);
    await page.getByRole('button').click();
  }
});
