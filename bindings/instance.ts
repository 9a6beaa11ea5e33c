// The one file that uses the AssemblyScript loader, which upstream has deprecated.

import { instantiateSync } from '@assemblyscript/loader';
import { MercerError } from './errors.js';
import type { Kernels } from './generated/kernels.js';
import { compileModule } from './module.js';

let compiled: WebAssembly.Module | undefined;

function explainFailure(cause: unknown): string {
  if (typeof WebAssembly === 'undefined') {
    return 'This runtime has no WebAssembly. Use Node 20 or later or a current browser, without a mode that switches it off (such as --jitless or Lockdown Mode).';
  }
  // The smallest module with a function that takes a vector. Validating is allowed even where compiling is not.
  const usesVectors = Uint8Array.of(0, 97, 115, 109, 1, 0, 0, 0, 1, 5, 1, 96, 1, 123, 0);
  if (!WebAssembly.validate(usesVectors)) {
    return 'This runtime has no WebAssembly SIMD. Use Node 20, Chrome 91, Firefox 89, Safari 16.4 or later.';
  }
  return (
    `This runtime refused to start WebAssembly (${cause instanceof Error ? cause.message : String(cause)}). ` +
    "In a page, add 'wasm-unsafe-eval' to script-src in the Content Security Policy. " +
    'In an edge runtime, bundle with the "workerd" or "edge-light" export condition.'
  );
}

/** A fresh instance with its own memory. The module is compiled on the first call only. */
export function instantiateKernels(): Kernels {
  try {
    compiled ??= compileModule();
    // The loader's own `exports` wrap each function in a closure; the instance's are called directly.
    return instantiateSync(compiled, {}).instance.exports as unknown as Kernels;
  } catch (cause) {
    throw new MercerError('unsupported-runtime', explainFailure(cause), { cause });
  }
}
