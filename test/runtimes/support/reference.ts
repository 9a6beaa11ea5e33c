// Compares what a runtime did with what the sources do in this Node.

import { expect, inject } from 'vitest';
import { loadModel } from '../../../src/index.js';
import { ROOT } from '../../support/command.js';
import { expectClose } from '../../support/plain.js';
import { PORTABLE } from '../../support/subpaths.js';
import { probe } from '../app/probe.js';

export const APP = inject('app');
export const JOB = inject('job');
export const TOOLS = `${ROOT}/test/runtimes/node_modules`;
export const EDGE_LIMIT = 96 * 2 ** 20;

const load = async (specifier) => [specifier, await import(`${ROOT}/${specifier.replace('mercer', 'src')}/index.ts`)];
const inNode = probe(Object.fromEntries(await Promise.all(PORTABLE.map(load))), JOB);

export function expectSameAsNode(result, memoryLimit = 2 ** 31) {
  expect(result.message).toBeUndefined();
  // The refusal comes from another subpath, so it shows that they share their settings and their errors.
  expect(result).toMatchObject({ exports: inNode.exports, memoryLimit, refusal: 'too-large' });
  // A fit goes through the engine's own Math functions. Applying a model does not, in either direction.
  expectClose(result.unmixing, inNode.unmixing, 1e-9);
  expectClose(result.sources, inNode.sources, 1e-9);
  expect(result.applied).toEqual(inNode.applied);
  expect(loadModel(result.saved).transform(JOB.rows).toArray()).toEqual(result.sources);
}
