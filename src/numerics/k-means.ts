// Lloyd's k-means from greedy k-means++ starts (Arthur and Vassilvitskii). Points are columns, of about unit scale.

import type { Block } from '../../bindings/block.js';
import { gramTile } from '../../bindings/gram.js';
import { columnMinima, positionOfShare } from '../../bindings/neighbours.js';
import { scatterAt, sum } from '../../bindings/vector.js';
import { allocate, scope, zeros } from '../../bindings/workspace.js';
import type { Random } from '../core/random.js';
import { bestOf } from './optimize/restarts.js';
import { eachTile } from './tiles.js';

const TILE = 1024;
const MOST_PASSES = 100;
/** A pass that lowers the sum of squares by less than this share of it is the last. */
const TOLERANCE = 1e-5;

export interface Assignment {
  /** A row with each point's cluster. */
  readonly labels: Block;
  /** The sum of squared distances to the centres. */
  readonly value: number;
}

export function assignToCentres(centres: Block, points: Block, labels = allocate(1, points.cols)): Assignment {
  let value = 0;
  eachTile(points.cols, TILE, (first, count) => {
    const distances = gramTile({ kind: 'squaredDistance' }, centres, points.columnRange(first, count));
    columnMinima(distances, distances.row(0), labels.columnRange(first, count));
    value += sum(distances.row(0));
  });
  return { labels, value };
}

function seedCentres(points: Block, clusters: number, random: Random): Block {
  const centres = allocate(points.rows, clusters);
  scope(() => {
    const [pair, best, unused] = [
      allocate(2, points.cols).fill(1e300),
      allocate(1, points.cols),
      allocate(1, points.cols),
    ];
    const [nearest, trial] = [pair.row(0), pair.row(1)];
    for (let k = 0; k < clusters; k++) {
      const total = sum(nearest);
      let least = Infinity;
      for (let attempt = 0; attempt < (k === 0 ? 1 : 2 + Math.log(clusters)); attempt++) {
        const candidate = points.columnRange(
          k === 0 ? random.integer(points.cols) : positionOfShare(nearest, random.uniform() * total),
          1,
        );
        gramTile({ kind: 'squaredDistance' }, candidate, points, trial);
        columnMinima(pair, trial, unused);
        if (attempt > 0 && sum(trial) >= least) continue;
        least = sum(best.assign(trial));
        centres.columnRange(k, 1).assign(candidate);
      }
      nearest.assign(best);
    }
  });
  return centres;
}

function settle(centres: Block, points: Block): { value: number } {
  const ones = allocate(1, points.cols).fill(1);
  const [sums, sizes, labels] = [
    allocate(centres.rows, centres.cols),
    zeros(1, centres.cols),
    allocate(1, points.cols),
  ];
  for (let pass = 0, last = Infinity; ; pass++) {
    const { value } = assignToCentres(centres, points, labels);
    if (pass === MOST_PASSES || value >= last * (1 - TOLERANCE)) return { value };
    last = value;
    scatterAt(sums.fill(0), labels, points);
    scatterAt(sizes.fill(0), labels, ones);
    centres.fillWith((j, k) => (sizes.get(0, k) > 0 ? sums.get(j, k) / sizes.get(0, k) : centres.get(j, k)));
  }
}

/** With fewer distinct points than clusters, some clusters stay empty. */
export function kMeans(
  points: Block,
  clusters: number,
  random: Random,
  restarts = 0,
): Assignment & { readonly centres: Block } {
  const centres = seedCentres(points, clusters, random);
  bestOf(
    centres,
    restarts,
    () => seedCentres(points, clusters, random),
    (start) => settle(start, points),
  );
  return { centres, ...assignToCentres(centres, points) };
}
