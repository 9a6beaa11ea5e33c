import type { FirstCalls, Row } from './measure.js';

export const dependentCalls: FirstCalls = {};

export async function* dependentSuite(): AsyncGenerator<Row> {
  yield* await Promise.resolve([]);
}
