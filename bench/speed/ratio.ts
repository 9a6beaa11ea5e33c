import type { FirstCalls, Row } from './measure.js';

export const ratioCalls: FirstCalls = {};

export async function* ratioSuite(): AsyncGenerator<Row> {
  yield* await Promise.resolve([]);
}
