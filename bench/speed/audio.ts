import type { FirstCalls, Row } from './measure.js';

export const audioCalls: FirstCalls = {};

export async function* audioSuite(): AsyncGenerator<Row> {
  yield* await Promise.resolve([]);
}
