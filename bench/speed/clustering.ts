import type { FirstCalls, Row } from './measure.js';

export const clusteringCalls: FirstCalls = {};

export async function* clusteringSuite(): AsyncGenerator<Row> {
  yield* await Promise.resolve([]);
}
