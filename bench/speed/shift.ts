import type { FirstCalls, Row } from './measure.js';

export const shiftCalls: FirstCalls = {};

export async function* shiftSuite(): AsyncGenerator<Row> {
  yield* await Promise.resolve([]);
}
