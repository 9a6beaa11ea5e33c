import type { FirstCalls, Row } from './measure.js';

export const neuralCalls: FirstCalls = {};

export async function* neuralSuite(): AsyncGenerator<Row> {
  yield* await Promise.resolve([]);
}
