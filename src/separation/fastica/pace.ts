const SMALLEST_STEP = 1 / 8;
/** Iterations without a new least change after which a wandering iteration is damped. */
const PATIENCE = 25;
/** True mixtures are done within this many iterations, and are best left to the plain rule. */
const PLAIN_ITERATIONS = 8;

/**
 * Adapts the fixed-point iteration to data that are not an exact mixture, where it may bounce between two points or
 * creep along a valley. Bouncing is damped. Creeping gets momentum, which is dropped when a step turns against it.
 * Neither moves the fixed points.
 */
export class Pace {
  /** The damping η of the next update. */
  step = 1;
  private iterations = 0;
  private aligned = 0;
  private stalled = 0;
  private lastChange = Infinity;
  private leastChange = Infinity;

  /**
   * @param change How far the update would turn the rows.
   * @param agreement The cosine between the update and the last move.
   * @returns The share of the last move to add to the update.
   */
  momentum(change: number, agreement: number): number {
    const slow = change > this.lastChange / 2;
    const bouncing = this.aligned === 0 && agreement < -0.7 && slow;
    const mayStart = ++this.iterations > PLAIN_ITERATIONS && slow && agreement > 0.7;
    this.aligned = (this.aligned > 0 ? agreement > 0 : mayStart) ? this.aligned + 1 : 0;
    this.stalled = change < 0.9 * this.leastChange ? 0 : this.stalled + Number(this.aligned === 0);
    this.leastChange = Math.min(this.leastChange, change);
    this.lastChange = change;
    if (this.step > SMALLEST_STEP && ((bouncing && this.iterations > PLAIN_ITERATIONS) || this.stalled >= PATIENCE)) {
      this.step /= 2;
      this.stalled = 0;
      this.leastChange = Infinity;
    }
    return this.aligned / (this.aligned + 2);
  }
}
