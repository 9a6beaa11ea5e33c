import type { Random } from '../../../src/datasets/index.js';
import { readRows } from '../real-data.js';

export type Rows = (number | string)[][];

export function withoutHeader(file: string, delimiter?: string): Rows {
  return readRows(file, delimiter).slice(1);
}

export function realTables(): Record<string, Rows> {
  return {
    abalone: readRows('uci/abalone.csv'),
    'white wine': withoutHeader('uci/winequality-white.csv', ';'),
    pima: readRows('uci/pima-indians-diabetes.csv'),
    wdbc: readRows('uci/wdbc.csv').map((row) => row.slice(1)),
    iris: readRows('uci/iris.csv'),
  };
}

export function halves<Row>(rows: readonly Row[], random: Random): [Row[], Row[]] {
  const shuffled = random.permutation(rows.length).map((i) => rows[i]);
  return [shuffled.slice(0, rows.length >> 1), shuffled.slice(rows.length >> 1)];
}
