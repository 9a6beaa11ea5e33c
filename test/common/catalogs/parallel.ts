export const CATALOG = [];
export const TESTED_ELSEWHERE = { createPool: 'parallel', connectQueue: 'queue', serveQueue: 'queue' };
