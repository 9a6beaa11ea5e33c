import type { FirstCalls, Row } from './measure.js';

export const classificationCalls: FirstCalls = {};

export async function* classificationSuite(): AsyncGenerator<Row> {
  yield* await Promise.resolve([]);
}
