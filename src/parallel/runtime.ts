// Node's modules, reached without an import that a browser's bundler would stumble on.

import type * as Os from 'node:os';
import type * as WorkerThreads from 'node:worker_threads';

interface Builtins {
  'node:events': { setMaxListeners(count: number, target: AbortSignal): void };
  'node:os': typeof Os;
  'node:worker_threads': typeof WorkerThreads;
}

interface Globals {
  readonly process?: { readonly getBuiltinModule?: (name: string) => unknown };
  readonly navigator?: { readonly hardwareConcurrency?: number };
}

export function builtin<Name extends keyof Builtins>(name: Name): Builtins[Name] | undefined {
  return (globalThis as Globals).process?.getBuiltinModule?.(name) as Builtins[Name] | undefined;
}

export function coreCount(): number {
  return builtin('node:os')?.availableParallelism() ?? (globalThis as Globals).navigator?.hardwareConcurrency ?? 2;
}

/** Each of a call's orders listens to its signal, and Node would print a warning at the eleventh. */
export function controllerForOrders(): AbortController {
  const controller = new AbortController();
  builtin('node:events')?.setMaxListeners(0, controller.signal);
  return controller;
}
