// Real data sets are read where they lie. docs/data.md says where each comes from.

import { existsSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';

export function dataPath(file: string): string {
  return resolve(process.env.MERCER_DATA ?? '../shared/data', file);
}

export function hasData(file: string): boolean {
  return existsSync(dataPath(file));
}

export function readLines(file: string): string[] {
  return readFileSync(dataPath(file), 'utf8').trim().split(/\r?\n/);
}

/** Cells that look like numbers become numbers. */
export function readRows(file: string, delimiter: string | RegExp = ','): (number | string)[][] {
  return readLines(file).map((line) =>
    line
      .trim()
      .split(delimiter)
      .map((cell) => (Number.isNaN(Number(cell)) ? cell : Number(cell))),
  );
}
