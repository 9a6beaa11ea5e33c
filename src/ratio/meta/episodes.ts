// Reads the data sets of meta-training, and draws from them the small problems that it learns on.

import { describeValue, MercerError } from '../../core/errors.js';
import { isRecord } from '../../core/input.js';
import { range } from '../../core/lists.js';
import type { Random } from '../../core/random.js';
import type { Support } from '../../models/neural/adaptation.js';
import { readRows, readRowsFor, type Rows } from '../../models/neural/rows.js';
import { sampler } from '../../neural/training/loop.js';

/** The most unlabelled rows in the support of a fixed pair. */
export const MOST_UNLABELLED = 100;

/** One table, or the two of a fixed pair. */
export type Source = readonly Rows[];

/** @param like A source whose form and columns these must have. Default: the first of them. */
export function readSources(argument: string, datasets: unknown, like?: Source): Source[] {
  if (!Array.isArray(datasets) || datasets.length === 0)
    throw new MercerError(
      'invalid-input',
      `${argument} is ${describeValue(datasets)}. Pass an array of tables, or of pairs { numerator, denominator }.`,
    );
  const isPair = (dataset: unknown): dataset is Record<string, unknown> =>
    isRecord(dataset) && ('numerator' in dataset || 'denominator' in dataset);
  const paired = like ? like.length === 2 : isPair(datasets[0]);
  let first = like?.[0];
  const read = (place: string, input: unknown): Rows => {
    if (!first) return (first = readRows(place, input));
    return readRowsFor(place, input, { names: first.names, levels: first.columns.map(({ levels }) => levels ?? null) });
  };
  return Array.from(datasets, (dataset: unknown, k) => {
    const place = `${argument}[${String(k)}]`;
    if (isPair(dataset) !== paired)
      throw new MercerError(
        'invalid-input',
        `${place} is ${paired ? 'not ' : ''}a pair { numerator, denominator }, unlike the first data set. Give all in one form.`,
      );
    return isPair(dataset)
      ? ['numerator', 'denominator'].map((name) => read(`${place}.${name}`, dataset[name]))
      : [read(place, dataset)];
  });
}

/** Indices of rows. The ratio is adapted on `support` and judged on `query`. */
export interface Episode {
  readonly support: Support;
  readonly query: Support;
  /** The support rows are the first of the query rows. */
  readonly nested: boolean;
}

export interface EpisodeSizes {
  readonly support: readonly [least: number, most: number];
  readonly query: number;
}

/**
 * Draws episodes from sources whose rows lie end to end from index `first` on. Unless they are nested, support and
 * query are kept apart where a table has the rows for it.
 */
export function episodeDrawer(
  sources: readonly Source[],
  first: number,
  sizes: EpisodeSizes,
  random: Random,
): (nested: boolean) => Episode {
  let next = first;
  const pools = sources.map((source) =>
    source.map(({ rows }) => ({
      rows,
      draw: sampler(
        range(rows).map(() => next++),
        random,
      ),
    })),
  );
  const [least, most] = sizes.support;
  return (nested) => {
    const pick = (): (typeof pools)[number] => pools[random.integer(pools.length)];
    const one = pick();
    const size = least + random.integer(most - least + 1);
    const sides = (one.length === 2 ? one : [one[0], pick()[0]]).map(({ rows, draw }, side) => {
      const wanted = one.length === 2 && side === 1 ? MOST_UNLABELLED : size;
      const taken = Math.min(wanted, nested ? rows : Math.ceil(rows / 2));
      const drawn = draw(Math.min(rows, nested ? Math.max(taken, sizes.query) : taken + sizes.query));
      return { support: drawn.slice(0, taken), query: nested || rows === 1 ? drawn : drawn.slice(taken) };
    });
    return { support: [sides[0].support, sides[1].support], query: [sides[0].query, sides[1].query], nested };
  };
}
