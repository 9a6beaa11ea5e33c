// Times a new process's reading of a file, and reports its peak memory, Node's own included. Usage: read-file.ts path

import { readFileSync } from 'node:fs';
import { readTable } from '../../src/io/index.js';

const started = performance.now();
readTable(readFileSync(process.argv[2]));
console.log(
  JSON.stringify({ milliseconds: performance.now() - started, peakBytes: 1024 * process.resourceUsage().maxRSS }),
);
