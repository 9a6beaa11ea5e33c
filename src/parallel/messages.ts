// What passes between a caller and its workers. All of it is plain data.

import type { Progress } from '../core/diagnostics.js';
import type { ErrorCode } from '../core/errors.js';

/** One call of a public function. Every worker that helps makes the same call. */
export interface Call {
  readonly id: string;
  readonly name: string;
  /** Packed. */
  readonly args: readonly unknown[];
  /** The last argument had an `onProgress`. */
  readonly wantsProgress: boolean;
  readonly memoryLimit: number;
  /** Milliseconds of work below which a stage is not worth sharing. */
  readonly shareAbove: number;
}

/** The results of the stages that were shared, by their place among all of the call's stages. */
export type Known = ReadonlyMap<number, readonly unknown[]>;

export interface JobRange {
  readonly stage: number;
  readonly first: number;
  readonly count: number;
  /** Of the stage, so that a worker whose call went another way is caught. */
  readonly total: number;
}

/** With `jobs`: run those. Without: go on to the result, or to the next stage that is worth sharing. */
export interface Order {
  readonly call: Call;
  readonly known: Known;
  readonly jobs?: JobRange | undefined;
}

export interface SharedStage {
  readonly index: number;
  readonly name: string;
  readonly total: number;
  /** The first few, by which the time was judged. */
  readonly results: readonly unknown[];
  /** Milliseconds that a job takes, and that a worker spends on reaching the stage again for each order. */
  readonly each: number;
  readonly overhead: number;
}

export interface Failure {
  readonly code: ErrorCode | undefined;
  readonly message: string;
}

export type Reply =
  | { readonly kind: 'value'; readonly value: unknown }
  | { readonly kind: 'stage'; readonly stage: SharedStage }
  | { readonly kind: 'results'; readonly results: readonly unknown[] }
  | { readonly kind: 'failure'; readonly failure: Failure };

export type Report = Reply | { readonly kind: 'progress'; readonly progress: Progress };

/** An order as a thread gets it: without the call and the stages that the thread has already. */
export interface Delivery {
  readonly kind: 'order';
  readonly id: string;
  readonly call: Call | undefined;
  readonly known: Known;
  readonly jobs: JobRange | undefined;
  /** Memory that the sender gives up, which spares a copy. */
  readonly transfer?: readonly ArrayBuffer[];
}

export type Request = Delivery | { readonly kind: 'forget'; readonly id: string };

/** The runtime's `AbortSignal`, named in a way that needs the types of neither Node nor the DOM. */
export type CancelSignal = typeof globalThis extends { AbortSignal: { prototype: infer Signal } } ? Signal : never;

/** What a pool and a queue differ in. */
export interface Carrier {
  /** Has some worker carry out the order. It rejects, and stops the work, when `signal` aborts. */
  readonly dispatch: (order: Order, signal: CancelSignal, onProgress: (progress: Progress) => void) => Promise<Reply>;
  /** How many orders can be worked on at once. */
  readonly width: () => number;
  /** The call has ended. */
  readonly forget: (call: Call) => void;
  /** Milliseconds of work that make the cost of an order negligible. */
  readonly orderMilliseconds: number;
}
