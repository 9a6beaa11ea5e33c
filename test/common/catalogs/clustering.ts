export const CATALOG = [];

export const TESTED_ELSEWHERE = { adjustedRandIndex: 'datasets', benchmarkClusters: 'datasets' };
