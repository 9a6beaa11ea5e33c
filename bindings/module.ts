import { moduleBase64 } from './generated/bytes.js';

/** Compiles the bytes that this entry carries, so that nothing has to be fetched or configured. */
export function compileModule(): WebAssembly.Module {
  const text = atob(moduleBase64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new WebAssembly.Module(bytes);
}

export const DEFAULT_MEMORY_LIMIT = 2 ** 31;
