import type { FirstCalls, Row } from './measure.js';

export const partsCalls: FirstCalls = {};

export async function* partsSuite(): AsyncGenerator<Row> {
  yield* await Promise.resolve([]);
}
