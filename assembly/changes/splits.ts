// The search for the best place to cut each of many spans of a series, from running sums.
//
// `spans` holds four numbers for each: its first row and its end, which are read, and the cut and its gain, which are
// written. Each side keeps `shortest` rows; a span too short for that gets the gain −1. With `probes` above 0, a long
// span is tried at about that many places, and then ever more finely around the best.

import { addProduct, at, get, set, zeros } from '../simd/lanes';


@inline
function pairAt(base: usize, first: i32, second: i32): v128 {
  return f64x2.replace_lane(f64x2.splat(get(base, first)), 1, get(base, second));
}

/** For cuts at s and at t: Σ max(0, weight·(fall in squared error) − floor) over the features. */
@inline
function meanGains(
  sums: usize,
  stride: i32,
  features: i32,
  weights: usize,
  floor: f64,
  from: i32,
  to: i32,
  s: i32,
  t: i32,
): v128 {
  const left = f64x2(<f64>(s - from), <f64>(t - from));
  const length = f64x2.splat(<f64>(to - from));
  const share = f64x2.div(left, length);
  const factor = f64x2.div(length, f64x2.mul(left, f64x2.sub(length, left)));
  const floors = f64x2.splat(floor);
  let total = zeros();
  for (let j = 0; j < features; j++, sums = at<f64>(sums, stride)) {
    const start = get(sums, from);
    const expected = addProduct<f64>(f64x2.splat(start), share, f64x2.splat(get(sums, to) - start));
    const excess = f64x2.sub(pairAt(sums, s, t), expected);
    const gain = f64x2.mul(f64x2.mul(excess, excess), f64x2.mul(factor, f64x2.splat(get(weights, j))));
    total = f64x2.add(total, f64x2.pmax(zeros(), f64x2.sub(gain, floors)));
  }
  return total;
}

/** The sum of squares that a line explains in n rows around `middle`, from the sums of x and of x times its index. */
@inline
function explainedByLine(n: v128, middle: v128, total: v128, weighted: v128): v128 {
  const one = f64x2.splat(1);
  const moment = f64x2.sub(weighted, f64x2.mul(middle, total));
  const spread = f64x2.pmax(one, f64x2.sub(f64x2.mul(n, n), one));
  const slope = f64x2.mul(f64x2.splat(12), f64x2.mul(moment, moment));
  return f64x2.div(addProduct<f64>(slope, spread, f64x2.mul(total, total)), f64x2.mul(n, spread));
}

/** The same for the rows between `edge` and each of s and t. It is negative where they come before the edge. */
@inline
function explainedFrom(sums: usize, stride: i32, edge: i32, s: i32, t: i32): v128 {
  const cuts = f64x2(<f64>s, <f64>t);
  const weighted = at<f64>(sums, stride);
  return explainedByLine(
    f64x2.sub(cuts, f64x2.splat(<f64>edge)),
    f64x2.mul(f64x2.splat(0.5), f64x2.add(cuts, f64x2.splat(<f64>(edge - 1)))),
    f64x2.sub(pairAt(sums, s, t), f64x2.splat(get(sums, edge))),
    f64x2.sub(pairAt(weighted, s, t), f64x2.splat(get(weighted, edge))),
  );
}

/** Without `weights`, the cuts are between lines. */
function search(
  sums: usize,
  stride: i32,
  features: i32,
  weights: usize,
  floor: f64,
  count: i32,
  spans: usize,
  shortest: i32,
  probes: i32,
): void {
  for (; count > 0; count--, spans += 32) {
    const from = <i32>get(spans, 0);
    const to = <i32>get(spans, 1);
    let low = from + shortest;
    let high = to - shortest;
    let best = low;
    let most: f64 = -1;
    const whole = weights == 0 ? explainedFrom(sums, stride, from, to, to) : zeros();
    while (low <= high) {
      const step = probes > 0 && high - low >= 2 * probes ? (high - low) / probes : 1;
      for (let next = low; next < high + step; next += 2 * step) {
        const s = min(next, high);
        const t = min(s + step, high);
        const gains =
          weights == 0
            ? f64x2.sub(
                f64x2.sub(explainedFrom(sums, stride, from, s, t), explainedFrom(sums, stride, to, s, t)),
                whole,
              )
            : meanGains(sums, stride, features, weights, floor, from, to, s, t);
        const first = f64x2.extract_lane(gains, 0);
        const second = f64x2.extract_lane(gains, 1);
        if (max(first, second) <= most) continue;
        best = second > first ? t : s;
        most = max(first, second);
      }
      if (step == 1) break;
      low = max(low, best - step + 1);
      high = min(high, best + step - 1);
    }
    set(spans, 2, best);
    set(spans, 3, most);
  }
}

/** Cuts between constant means. Entry t of each row of `sums` is the sum of a feature before row t. */
export function bestMeanSplits(
  sums: usize,
  stride: i32,
  features: i32,
  weights: usize,
  floor: f64,
  count: i32,
  spans: usize,
  shortest: i32,
  probes: i32,
): void {
  search(sums, stride, features, weights, floor, count, spans, shortest, probes);
}

/**
 * Cuts between straight lines, which need not meet. The gain is the fall in squared error. Row 0 of `sums` sums x, and
 * row 1 sums x times its index.
 */
export function bestLineSplits(sums: usize, stride: i32, count: i32, spans: usize, shortest: i32, probes: i32): void {
  search(sums, stride, 1, 0, 0, count, spans, shortest, probes);
}
