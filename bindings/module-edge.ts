// Takes the place of module.ts in the edge builds. Those runtimes refuse to compile bytes while they serve a request,
// but compile an imported file when the program is deployed.

import compiled from './mercer.wasm';

export function compileModule(): WebAssembly.Module {
  return compiled;
}

/** An isolate has 128 MB in all, and the request and the program need some of that. */
export const DEFAULT_MEMORY_LIMIT = 96 * 2 ** 20;
