// A Cloudflare Worker that separates posted data.
//
//   npx wrangler dev examples/worker.js --compatibility-date 2025-06-01
//   curl localhost:8787 --json '{ "data": [[1, 2], [3, 1], [0, 5], [2, 2]], "components": 2 }'

import { MercerError, saveModel, separate } from 'mercer';

/** Parsed JSON can take twenty times the room of its text, and it shares 128 MB with the fit. */
const BODY_LIMIT = 2 * 2 ** 20;
const USAGE = 'POST JSON such as { "data": [[1, 2], [3, 4], …], "components": 2 }, with a sample in each row.';

/**
 * @param {number} status
 * @param {string} code
 * @param {string} message
 * @returns {Response}
 */
function refuse(status, code, message) {
  return Response.json({ error: { code, message } }, { status, headers: { Allow: 'POST' } });
}

/**
 * Counts the bytes as they come, because a sender need not state their number.
 * @param {Request} request
 * @returns {Promise<string>}
 */
async function readBody(request) {
  const reader = request.body?.getReader();
  const decoder = new TextDecoder();
  let [text, size] = ['', 0];
  for (let chunk = await reader?.read(); chunk?.done === false; chunk = await reader?.read()) {
    size += chunk.value.length;
    if (size > BODY_LIMIT) {
      const limit = `${String(BODY_LIMIT / 2 ** 20)} MiB`;
      throw new MercerError('too-large', `The body is over the limit of ${limit}. Send fewer rows, or fewer digits.`);
    }
    text += decoder.decode(chunk.value, { stream: true });
  }
  return text + decoder.decode();
}

/**
 * The library checks the values. Options that would let a caller buy more time, such as `maxIterations`, are not passed on.
 * @param {string} text
 * @returns {{ data: number[][], components?: number }}
 */
function parseJob(text) {
  /** @type {unknown} */
  let job;
  try {
    job = JSON.parse(text);
  } catch {
    throw new MercerError('invalid-input', `The body is not valid JSON. ${USAGE}`);
  }
  if (typeof job !== 'object' || job === null || !('data' in job)) {
    throw new MercerError('invalid-input', `The body has no "data". ${USAGE}`);
  }
  if (Object.keys(job).some((key) => key !== 'data' && key !== 'components')) {
    throw new MercerError('invalid-option', `The body may hold only "data" and "components". ${USAGE}`);
  }
  return /** @type {{ data: number[][], components?: number }} */ (job);
}

export default {
  /**
   * @param {Request} request
   * @returns {Promise<Response>}
   */
  async fetch(request) {
    if (request.method !== 'POST') return refuse(405, 'invalid-input', USAGE);
    try {
      const { data, components } = parseJob(await readBody(request));
      const { sources, model, method, diagnostics } = separate(data, { components });
      return Response.json({ method, diagnostics, sources: sources.toArray(), model: saveModel(model) });
    } catch (error) {
      if (!(error instanceof MercerError) || error.code === 'unsupported-runtime') throw error;
      return refuse(error.code === 'too-large' ? 413 : 400, error.code, error.message);
    }
  },
};
