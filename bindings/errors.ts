/** What went wrong, for a program to act on. */
export type ErrorCode =
  | 'invalid-input'
  | 'invalid-option'
  | 'degenerate-data'
  | 'too-large'
  | 'unsupported-runtime'
  | 'invalid-model'
  | 'invalid-file'
  | 'unavailable';

/** Shared by all copies of the library in a program, such as one that is imported and one that is required. */
const BRAND = Symbol.for('mercer.MercerError');

/** Every failure of the library. The message names the argument, the place and the cure. */
export class MercerError extends Error {
  override readonly name = 'MercerError';
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.code = code;
    Object.defineProperty(this, BRAND, { value: true });
  }

  /** `instanceof MercerError` also holds for an error from another copy of the library. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    if (this !== MercerError) return Function.prototype[Symbol.hasInstance].call(this, value);
    return typeof value === 'object' && value !== null && BRAND in value;
  }
}
