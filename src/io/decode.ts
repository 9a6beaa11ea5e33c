import { MercerError, quote } from '../core/errors.js';

/** JavaScript engines cannot hold a much longer string. */
export const LARGEST_TEXT_BYTES = 500_000_000;

function markedEncoding(bytes: Uint8Array): string | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  // Digits in UTF-16 have a zero in every other byte, so it shows without a mark.
  const head = bytes.subarray(0, 512);
  const zerosAt = (parity: number): number => head.filter((byte, i) => byte === 0 && i % 2 === parity).length;
  if (zerosAt(1) > head.length / 4 && zerosAt(0) < head.length / 16) return 'utf-16le';
  if (zerosAt(0) > head.length / 4 && zerosAt(1) < head.length / 16) return 'utf-16be';
  return undefined;
}

function decodeAs(bytes: Uint8Array, encoding: string): string | undefined {
  try {
    // Streaming, because Node's one-shot path reads windows-1252 as Latin-1 in some versions.
    const decoder = new TextDecoder(encoding, { fatal: true });
    return encoding === 'utf-8' ? decoder.decode(bytes) : decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch (cause) {
    if (!(cause instanceof RangeError)) return undefined;
    throw new MercerError(
      'invalid-option',
      `${quote(encoding)} is not an encoding. Use a name such as utf-8, windows-1250 or shift_jis.`,
      { cause },
    );
  }
}

export function requireReadableSize(bytes: number): void {
  if (bytes <= LARGEST_TEXT_BYTES) return;
  throw new MercerError(
    'too-large',
    `The file has ${String(Math.round(bytes / 1e6))} MB, and text is read up to 500 MB. Split it, or keep fewer rows.`,
  );
}

/** The text in `bytes`, with a note when its encoding had to be guessed. */
export function decodeText(bytes: Uint8Array, encoding?: string): { text: string; notes: string[] } {
  requireReadableSize(bytes.length);
  const declared = encoding ?? markedEncoding(bytes);
  const exact = decodeAs(bytes, declared ?? 'utf-8');
  const text = exact ?? (declared === undefined ? decodeAs(bytes, 'windows-1252') : undefined);
  if (text === undefined) {
    throw new MercerError(
      'invalid-file',
      `The file is not valid ${String(declared)}. Name its encoding with --encoding.`,
    );
  }
  if (text.includes('\0')) {
    throw new MercerError('invalid-file', 'The file is binary, not delimited text. Export or unpack it as CSV first.');
  }
  const notes =
    exact === undefined
      ? ['The file is not UTF-8 and was read as windows-1252. If names look wrong, pass --encoding.']
      : [];
  return { text, notes };
}
