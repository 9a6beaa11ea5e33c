// From users' tables to the sides and the centres of LSMI.

import type { Block } from '../../../bindings/block.js';
import { gramTile } from '../../../bindings/gram.js';
import { transpose } from '../../../bindings/products.js';
import { allocate, clone, scope } from '../../../bindings/workspace.js';
import { MercerError, shapeOf } from '../../core/errors.js';
import { range } from '../../core/lists.js';
import { asCategory, looksLikeCodes, pickRows, refuseIdentifiers, type Variables } from '../../core/variables.js';
import { codesAmong, commonLevels, encodePoints, fitEncoding } from '../../numerics/encoding.js';
import { type Span, spansOf } from '../../numerics/kernel/contrasts.js';
import {
  dependsOnDistance,
  KERNEL_NAMES,
  type KernelFunction,
  type KernelName,
  makeKernel,
} from '../../numerics/kernel/kernels.js';
import { normalizeRows } from '../../numerics/orthogonal.js';
import { isOneCategory } from '../sides.js';
import type { Side } from './model.js';

/**
 * Besides the usual ones: `'cosine'` is the cosine between centred rows, for 0/1 label vectors, and
 * `'shifted-cosine'` is (1 + cosine)/2, which can express independence. `'precomputed'` takes the side as its own
 * n × n kernel matrix.
 */
export type LSMIKernel = KernelName | KernelFunction | 'cosine' | 'shifted-cosine' | 'precomputed';

export const LSMI_KERNEL_NAMES = [...KERNEL_NAMES, 'cosine', 'shifted-cosine', 'precomputed'];
export const BANDWIDTHS = [0.25, 0.5, 1, 2, 4];

export interface SideSettings {
  readonly kernel?: LSMIKernel | undefined;
  /** Fixed, in the units of the points. */
  readonly bandwidth?: number | undefined;
  /** Candidates, before they are multiplied by the root of the number of columns. */
  readonly bandwidths?: readonly number[];
  readonly standardize?: boolean | undefined;
}

export interface TableSide extends Side {
  /** The points of other rows with the same columns. It outlives the scope. */
  readonly pointsFor: (table: Variables) => Block;
  readonly classes: boolean;
}

function lookedUp(table: Variables, order: readonly number[]): TableSide {
  const { argument, rows, columns } = table;
  if (rows !== columns.length) {
    throw new MercerError(
      'invalid-input',
      `${argument} is ${shapeOf({ rows, cols: columns.length })}. Pass a square matrix as a precomputed kernel.`,
    );
  }
  return {
    points: allocate(1, order.length).fillWith((_, i) => order[i]),
    bandwidths: [1],
    classes: false,
    tile: (_, a, b) => allocate(a.cols, b.cols).fillWith((i, j) => columns[a.get(0, i)].values[b.get(0, j)]),
    pointsFor() {
      throw new MercerError(
        'invalid-input',
        `${argument} was a precomputed kernel, so new rows cannot be compared with it. Pass a kernel function.`,
      );
    },
  };
}

function classSide(table: Variables, order: readonly number[]): TableSide {
  const known = commonLevels(asCategory(table.columns[0]));
  const pointsFor = ({ columns, rows }: Variables): Block => allocate(1, rows).write(codesAmong(known, columns[0]));
  return {
    points: pointsFor(pickRows(table, order)),
    bandwidths: [1],
    classes: true,
    pointsFor,
    tile: (_, a, b) => gramTile({ kind: 'delta' }, a, b),
  };
}

/** Takes the rows in `order`. One column of labels, or of what look like class codes, gets the delta kernel. */
export function tableSide(table: Variables, order: readonly number[], settings: SideSettings = {}): TableSide {
  const single = table.columns.length === 1;
  const labels =
    isOneCategory(table) || (single && settings.bandwidth === undefined && looksLikeCodes(table.columns[0]));
  const { kernel = labels ? 'delta' : 'gaussian', bandwidth, bandwidths = BANDWIDTHS } = settings;
  if (kernel === 'precomputed') return lookedUp(table, order);
  refuseIdentifiers(table);
  if (kernel === 'delta' && single) return classSide(table, order);

  const angular = kernel === 'cosine' || kernel === 'shifted-cosine';
  const standardize = settings.standardize ?? (bandwidth === undefined && typeof kernel !== 'function');
  const encoding = fitEncoding(table, angular ? 'centered' : standardize ? 'unit' : 'raw');
  const pointsFor = (rows: Variables): Block => {
    const points = encodePoints(encoding, rows);
    if (angular)
      scope(() => {
        const directions = transpose(points);
        normalizeRows(directions);
        transpose(directions, points);
      });
    return points;
  };
  const tile = (width: number, a: Block, b: Block): Block => {
    if (angular)
      return gramTile({ kind: 'polynomial', ...(kernel === 'cosine' ? {} : { factor: 0.5, offset: 0.5 }) }, a, b);
    const into = allocate(a.cols, b.cols);
    const named = makeKernel(table.argument, kernel, { bandwidth: width });
    scope(() => named.tile(named.prepare(clone(a)), named.prepare(clone(b)), into));
    return into;
  };
  const grid = dependsOnDistance(kernel) ? bandwidths.map((width) => width * Math.sqrt(table.columns.length)) : [1];
  return {
    points: pointsFor(pickRows(table, order)),
    bandwidths: bandwidth === undefined ? grid : [bandwidth],
    classes: false,
    pointsFor,
    tile,
  };
}

/** Centres spread evenly over shuffled rows, and so over the folds. */
export function spreadCentres(rows: number, wanted: number): number[] {
  const size = Math.min(rows, wanted);
  return range(size).map((l) => Math.floor(((l + 0.5) * rows) / size));
}

/** With a side of classes, centres come class by class and every class has one. */
export function chooseCentres(
  sides: readonly (Side & { readonly classes?: boolean })[],
  wanted: number,
): { centres: number[]; classes?: Span[] } {
  const rows = sides[0].points.cols;
  const codes = [...sides]
    .reverse()
    .find((side) => side.classes)
    ?.points.read();
  if (codes === undefined) return { centres: spreadCentres(rows, wanted) };
  const members = new Map<number, number[]>();
  codes.forEach((code, i) => members.get(code)?.push(i) ?? members.set(code, [i]));
  const groups = [...members.values()].map((own) =>
    spreadCentres(own.length, Math.max(1, Math.round((wanted * own.length) / rows))).map((k) => own[k]),
  );
  return { centres: groups.flat(), classes: spansOf(groups.map((group) => group.length)) };
}
