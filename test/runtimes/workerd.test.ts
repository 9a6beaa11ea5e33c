import { describe, expect, it } from 'vitest';
import { amariIndex } from '../../src/datasets/index.js';
import { loadModel, separate } from '../../src/index.js';
import { expectClose, grid } from '../support/plain.js';
import { EDGE_LIMIT, expectSameAsNode, JOB } from './support/reference.js';
import { serveWorker } from './support/workerd.js';

const get = async (url) => (await fetch(url)).json();

it.each(['workerd', 'edge-light'])('fits inside a request as Node does, under the %s condition', async (condition) => {
  expectSameAsNode(await get(await serveWorker('edge.js', condition)), EDGE_LIMIT);
});

it('separates 100,000 × 8 within the edge limit, with the input and the sources counted', async ({ annotate }) => {
  const result = await get(`${await serveWorker('edge.js')}?rows=100000&cols=8`);
  expect(result).toMatchObject({ converged: true });
  const mixing = grid(8, 8, (i, j) => (i === j ? 1 : j === i + 1 ? 0.5 : 0));
  expect(amariIndex(result.unmixing, mixing)).toBeLessThan(0.05);
  expect(result.largestMemory).toBeGreaterThan(0);
  expect(result.bytes).toBeLessThan(EDGE_LIMIT);
  await annotate(`${(result.bytes / 2 ** 20).toFixed(1)} MiB`);
});

it('refuses a job that would not fit before it allocates, and serves the next request', async () => {
  const url = await serveWorker('edge.js');
  expect(await get(`${url}?rows=1000000&cols=8`)).toEqual({
    code: 'too-large',
    message: expect.stringMatching(/needs about \d+ MiB .* the limit is 96 MiB\. Fit on a sample/),
    largestMemory: 0,
  });
  expectSameAsNode(await get(url), EDGE_LIMIT);
});

describe('the example Worker', () => {
  const post = (url, body) => fetch(url, { method: 'POST', body, duplex: 'half' });
  const GOOD = JSON.stringify({ data: JOB.rows, components: 3 });
  const padded = (size) => GOOD.padEnd(size);

  it('replies with the sources and a model that loads in Node', async () => {
    const response = await post(await serveWorker('examples/worker.js'), padded(2 * 2 ** 20));
    const { sources, model } = await response.json();
    expectClose(sources, separate(JOB.rows, { components: 3 }).sources, 1e-9);
    expect(loadModel(model).transform(JOB.rows).toArray()).toEqual(sources);
  });

  it.each([
    [400, /not valid JSON/, () => '1,2\n3,4'],
    [400, /not valid JSON/, () => undefined],
    [400, /no "data"/, () => '[[1, 2]]'],
    [400, /only "data" and "components"/, () => '{ "data": [], "maxIterations": 1e9 }'],
    [400, /row 1, column 0/, () => '{ "data": [[1, 2], [null, 4], [5, 7]] }'],
    [400, /components must be/, () => JSON.stringify({ data: JOB.rows, components: 'two' })],
    [400, /rank 0/, () => '{ "data": [[1, 2], [1, 2], [1, 2]] }'],
    [413, /limit of 2 MiB/, () => padded(2 * 2 ** 20 + 1)],
    [413, /over the limit/, () => new Blob([padded(8 * 2 ** 20)]).stream()],
    [413, /the limit is 96 MiB/, () => JSON.stringify({ data: grid(801, 800, (i, j) => (i * j) % 7) })],
  ])('replies %i with the cause, and serves the next request: %s', async (status, message, body) => {
    const url = await serveWorker('examples/worker.js');
    const response = await post(url, body());
    expect([response.status, (await response.json()).error.message]).toEqual([status, expect.stringMatching(message)]);
    expect((await post(url, GOOD)).status).toBe(200);
  });

  it('tells a GET what to post', async () => {
    const response = await fetch(await serveWorker('examples/worker.js'));
    expect([response.status, (await response.json()).error.message]).toEqual([405, expect.stringMatching(/^POST/)]);
  });
});
