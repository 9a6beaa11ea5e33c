import { moduleLetters } from './generated/bytes.js';

/** Each byte is two letters from a to p. That keeps repeats aligned, so it gzips much smaller than base64. */
const LETTER_A = 97;

/** Compiles the bytes that this entry carries, so that nothing has to be fetched or configured. */
export function compileModule(): WebAssembly.Module {
  const bytes = new Uint8Array(moduleLetters.length / 2);
  for (let i = 0; i < bytes.length; i++)
    bytes[i] = 16 * moduleLetters.charCodeAt(2 * i) + moduleLetters.charCodeAt(2 * i + 1) - 17 * LETTER_A;
  return new WebAssembly.Module(bytes);
}

export const DEFAULT_MEMORY_LIMIT = 2 ** 31;
