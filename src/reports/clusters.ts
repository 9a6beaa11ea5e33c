// What sets each cluster apart.

import { descendingOrder } from '../core/lists.js';
import type { Column } from '../io/table.js';
import { membersOf } from '../learning/clustering/partition.js';
import { momentsOf } from '../numerics/encoding.js';

const MOST_TRAITS = 3;
/** In standard deviations of the whole column. */
const NOTABLE = 0.3;

/** How a column differs in some rows from the whole table. */
type Contrast = (rows: readonly number[]) => { text: string; size: number };

function numberContrast(name: string, values: Float64Array): Contrast {
  const { mean, deviation } = momentsOf(values);
  return (rows) => {
    const own = momentsOf(Float64Array.from(rows, (i) => values[i])).mean;
    return { text: `${own > mean ? 'high' : 'low'} ${name}`, size: Math.abs(own - mean) / deviation || 0 };
  };
}

function sharesOf(values: readonly string[]): Map<string, number> {
  const shares = new Map<string, number>();
  for (const value of values) shares.set(value, (shares.get(value) ?? 0) + 1 / values.length);
  return shares;
}

function textContrast(name: string, values: readonly string[]): Contrast {
  const overall = sharesOf(values);
  return (rows) => {
    const [level, share] = [...sharesOf(rows.map((i) => values[i]))].reduce((best, next) =>
      next[1] > best[1] ? next : best,
    );
    const usual = overall.get(level) ?? 0;
    return {
      text: `${name} ${level} (${(100 * share).toFixed(0)}%)`,
      size: (share - usual) / Math.sqrt(usual * (1 - usual)) || 0,
    };
  };
}

/** For each of the `most` largest clusters: its number, its size, and its traits. */
export function describeClusters(
  labels: readonly number[],
  sizes: readonly number[],
  columns: readonly Column[],
  most: number,
): string[][] {
  const contrasts = columns.map((column) =>
    column.kind === 'number'
      ? numberContrast(column.name, Float64Array.from(column.values))
      : textContrast(column.name, column.values),
  );
  return membersOf(labels, sizes.length)
    .slice(0, most)
    .map((rows, label) => {
      const traits = contrasts.map((contrast) => contrast(rows)).filter(({ size }) => size >= NOTABLE);
      const strongest = descendingOrder(traits.map(({ size }) => size)).slice(0, MOST_TRAITS);
      return [
        String(label),
        rows.length.toLocaleString('en-US'),
        strongest.map((k) => traits[k].text).join(', ') || 'no single column',
      ];
    });
}
