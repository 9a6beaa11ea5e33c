// Searches along one direction. Each takes the value at a step t > 0, and gives a step that lowers it, if it finds one.

type ValueAt = (step: number) => number;

const GOLDEN = (3 - Math.sqrt(5)) / 2;
const MOST_TRIALS = 12;

/** Backs off from `first` until the value falls by a little of what the (negative) slope at 0 promises. */
export function backtrack(valueAt: ValueAt, value: number, slope: number, first: number): number | undefined {
  for (let trial = 0, step = first; trial < MOST_TRIALS; trial++) {
    const rise = valueAt(step) - value;
    if (rise <= 1e-4 * step * slope) return step;
    // The lowest point of the parabola through what is known. A value that is not finite gives the shortest step.
    const share = (-slope * step) / (2 * (rise - slope * step));
    step *= share > 0.1 ? Math.min(share, 0.5) : 0.1;
  }
  return undefined;
}

/** The step to the lowest point of the parabola through three points, seen from the first; not finite if they are in line. */
export function parabolaStep([x, fx]: Point, [w, fw]: Point, [v, fv]: Point): number {
  const r = (x - w) * (fx - fv);
  const q = (x - v) * (fx - fw);
  return ((x - w) * r - (x - v) * q) / (2 * (q - r));
}

type Point = readonly [step: number, value: number];

/** Brackets a minimum, starting from `first`, and closes in on it by Brent's mix of parabolas and golden sections. */
export function minimizeAlong(valueAt: ValueAt, value: number, first: number): number | undefined {
  const at = (step: number): Point => [step, valueAt(step)];
  let [low, best, high]: Point[] = [[0, value], at(first)];
  if (best[1] < value) {
    high = at(2 * first);
    for (let trial = 0; trial < MOST_TRIALS && high[1] < best[1]; trial++)
      [low, best, high] = [best, high, at(2 * high[0])];
  } else {
    for (let trial = 0; !(best[1] < value); trial++) {
      if (trial === MOST_TRIALS) return undefined;
      [best, high] = [at(GOLDEN * best[0]), best];
    }
  }
  for (let trial = 0; trial < MOST_TRIALS; trial++) {
    const farther = high[0] - best[0] > best[0] - low[0] ? high : low;
    const jump = parabolaStep(best, low, high);
    // A parabola through far-apart points can agree with the best one by chance.
    const settled = Math.abs(jump) < 0.01 * best[0];
    if (settled && high[0] - low[0] < 1.5 * best[0]) break;
    const inside = !settled && best[0] + jump > low[0] && best[0] + jump < high[0];
    const next = at(best[0] + (inside ? jump : GOLDEN * (farther[0] - best[0])));
    const [inner, outer] = next[1] < best[1] ? [next, best] : [best, next];
    if (outer[0] < inner[0]) low = outer;
    else high = outer;
    best = inner;
  }
  return best[0];
}
