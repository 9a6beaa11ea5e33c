const READERS = ['readTable', 'readSignals', 'readNpy', 'readNpz', 'readWav', 'readEdf', 'READ_LIMITS'];
const WRITERS = ['writeCsv', 'writeJson', 'writeNpy', 'writeWav', 'writeEdf', 'rewriteEdf'];

export const CATALOG = [];
export const TESTED_ELSEWHERE = Object.fromEntries([...READERS, ...WRITERS].map((name) => [name, 'io']));
