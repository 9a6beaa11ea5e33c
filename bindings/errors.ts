/** What went wrong, for a program to act on. */
export type ErrorCode =
  | 'invalid-input'
  | 'invalid-option'
  | 'degenerate-data'
  | 'too-large'
  | 'unsupported-runtime'
  | 'invalid-model'
  | 'invalid-file';

/** Every failure of the library. The message names the argument, the place and the cure. */
export class MercerError extends Error {
  override readonly name = 'MercerError';
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.code = code;
  }
}
