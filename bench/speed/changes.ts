import type { FirstCalls, Row } from './measure.js';

export const changesCalls: FirstCalls = {};

export async function* changesSuite(): AsyncGenerator<Row> {
  yield* await Promise.resolve([]);
}
