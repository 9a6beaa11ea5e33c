// Node's modules, reached without an import that a browser's bundler would stumble on.

import type * as Os from 'node:os';
import type * as WorkerThreads from 'node:worker_threads';

interface Builtins {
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
