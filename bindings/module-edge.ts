// Takes the place of module.ts in the edge builds. Those runtimes refuse to compile bytes while they serve a request,
// but compile an imported file when the program is deployed.

import compiled from './mercer.wasm';

export function compileModule(): WebAssembly.Module {
  // Next.js compiles the file outside the program's sandbox, and the loader knows a module only by `instanceof`.
  if (Object.prototype.toString.call(compiled) === '[object WebAssembly.Module]') {
    Object.setPrototypeOf(compiled, WebAssembly.Module.prototype);
  }
  return compiled;
}

/** An isolate has 128 MB in all, and the request and the program need some of that. */
export const DEFAULT_MEMORY_LIMIT = 96 * 2 ** 20;
