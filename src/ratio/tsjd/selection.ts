// Chooses the width, the similarity of labels and the penalty: the least Ĵ among the fits whose μ is near 1.

import { scope } from '../../../bindings/workspace.js';
import type { Reporter } from '../../core/diagnostics.js';
import { argMin, range, sumOver } from '../../core/lists.js';
import type { Random } from '../../core/random.js';
import { stratifiedFolds, stratifiedSample } from '../../numerics/folds.js';
import { meanMargin } from './history.js';
import { assess, designOf, type Fit, fitCoefficients, type History, type Schedule } from './joint-ratio.js';

const FOLDS = 3;

export interface Setting {
  readonly bandwidth: number;
  readonly labelSimilarity: number;
  readonly penalty: number;
}

export interface Rows {
  readonly old: readonly number[];
  readonly recent: readonly number[];
}

export interface Search extends Schedule {
  /** The first of each list holds while another is searched. */
  readonly candidates: { readonly [Name in keyof Setting]: readonly number[] };
  readonly search: 'axes' | 'grid';
  readonly validation: 'held-out' | 'in-sample';
  readonly centres: number;
  readonly bias: boolean;
}

export function sampleOf({ codes }: History, rows: readonly number[], size: number, random: Random): number[] {
  return stratifiedSample(
    rows.map((i) => codes[i]),
    size,
    random,
  ).map((k) => rows[k]);
}

function splitsOf(
  { codes }: History,
  rows: Rows,
  { validation }: Search,
  random: Random,
): { fitted: Rows; scored: Rows }[] {
  if (validation === 'in-sample' || Math.min(rows.old.length, rows.recent.length) < FOLDS)
    return [{ fitted: rows, scored: rows }];
  const [oldFolds, recentFolds] = [rows.old, rows.recent].map((side) =>
    stratifiedFolds(
      side.map((i) => codes[i]),
      FOLDS,
      random,
    ),
  );
  const where = (keeps: (fold: number) => boolean): Rows => ({
    old: rows.old.filter((_, k) => keeps(oldFolds[k])),
    recent: rows.recent.filter((_, k) => keeps(recentFolds[k])),
  });
  return range(FOLDS).map((held) => ({
    fitted: where((fold) => fold !== held),
    scored: where((fold) => fold === held),
  }));
}

export function selectSetting(history: History, rows: Rows, search: Search, random: Random, report: Reporter): Setting {
  const { bandwidth: widths, labelSimilarity: similarities, penalty: penalties } = search.candidates;
  const all = widths.flatMap((bandwidth) =>
    similarities.flatMap((labelSimilarity) => penalties.map((penalty) => ({ bandwidth, labelSimilarity, penalty }))),
  );
  if (all.length === 1) return all[0];
  const splits = splitsOf(history, rows, search, random).map((split) => ({
    ...split,
    centres: sampleOf(history, split.fitted.recent, search.centres, random),
  }));
  const fits = new Map<Setting, Fit>();
  const fitOf = (setting: Setting): Fit => {
    const parts = splits.map(({ fitted, scored, centres }) =>
      scope(() => {
        const basis = { ...setting, centres, bias: search.bias };
        const a = fitCoefficients(
          designOf(history, basis, [...fitted.old, ...fitted.recent]),
          fitted.old.length,
          setting.penalty,
          search,
        );
        return assess(designOf(history, basis, [...scored.old, ...scored.recent]), scored.old.length, a);
      }),
    );
    report('tuning', fits.size + 1, all.length);
    const meanOf = (field: keyof Fit): number => sumOver(parts.length, (k) => parts[k][field]) / parts.length;
    return { risk: meanOf('risk'), mean: meanOf('mean') };
  };
  const bestOf = (settings: readonly Setting[]): Setting => {
    const found = settings.map((setting) => {
      const fit = fits.get(setting) ?? fitOf(setting);
      fits.set(setting, fit);
      return fit;
    });
    const gaps = found.map(({ mean }) => Math.abs(mean - 1));
    const risks = found.map(({ risk }, k) => (gaps[k] <= meanMargin(rows.old.length) ? risk : Infinity));
    return settings[argMin(risks.some(Number.isFinite) ? risks : gaps)];
  };
  if (search.search === 'grid') return bestOf(all);
  const axes = ['bandwidth', 'labelSimilarity', 'penalty'] as const;
  return axes.reduce(
    (best, axis) =>
      bestOf(all.filter((setting) => axes.every((name) => name === axis || setting[name] === best[name]))),
    all[0],
  );
}
