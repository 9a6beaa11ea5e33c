import type { FirstCalls, Row } from './measure.js';

export const robustCalls: FirstCalls = {};

export async function* robustSuite(): AsyncGenerator<Row> {
  yield* await Promise.resolve([]);
}
