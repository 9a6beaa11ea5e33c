import { count } from './errors.js';

/** Something that the caller should know about a result. */
export interface Warning {
  /** For programs. The manual lists the codes. */
  readonly code: string;
  /** For people: what was seen, and what to try. */
  readonly message: string;
}

/** How a fit went. The library prints nothing, so this is the place to look. */
export interface Diagnostics {
  readonly converged: boolean;
  readonly iterations: number;
  readonly warnings: readonly Warning[];
}

/** Passed to `onProgress`. An exception thrown there cancels the call. */
export interface Progress {
  /** What is being done, in a few words. */
  readonly stage: string;
  /** Steps done in this stage. */
  readonly completed: number;
  /** The most steps that this stage may take. An iteration usually ends sooner. */
  readonly total: number;
}

export function makeDiagnostics(converged: boolean, iterations: number, warnings: readonly Warning[]): Diagnostics {
  return Object.freeze({
    converged,
    iterations,
    warnings: Object.freeze(warnings.map((warning) => Object.freeze({ ...warning }))),
  });
}

export function notConverged(
  caller: string,
  iterations: number,
  advice = 'Raise maxIterations or tolerance, or ask for fewer components.',
): Warning {
  return {
    code: 'not-converged',
    message: `${caller} did not converge in ${count(iterations, 'iteration')}. ${advice}`,
  };
}

export type Reporter = (stage: string, completed: number, total: number) => void;

export function reporter({ onProgress }: { readonly onProgress?: (progress: Progress) => void }): Reporter {
  return (stage, completed, total) => onProgress?.({ stage, completed, total });
}

/** The options of every function that draws at random and may take long. */
export interface RunOptions {
  /** Seeds every random choice. Default: 0. */
  readonly seed?: number;
  /** Called at each step. An exception thrown here cancels the call. */
  readonly onProgress?: (progress: Progress) => void;
}
