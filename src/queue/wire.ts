// Values as bytes in Redis: V8's serialisation, but with arrays of doubles kept aside and aligned, so that a worker can
// use them where they arrive. The layout is a count of doubles, those doubles, and then the rest.

import { DefaultDeserializer, DefaultSerializer } from 'node:v8';
import { MercerError } from '../core/errors.js';
import { sumOf } from '../core/lists.js';

/** Redis holds no longer value. */
const LARGEST_VALUE = 500_000_000;
const [OTHER, DOUBLES] = [0, 1];

/** Node documents these two for subclasses, but its types leave them out. */
interface Hooks {
  _writeHostObject(view: ArrayBufferView): void;
  _readHostObject(): unknown;
}

export function encode(value: unknown): Buffer {
  const serializer = new DefaultSerializer() as DefaultSerializer & Hooks;
  const writeOther = serializer._writeHostObject.bind(serializer);
  const arrays: Float64Array[] = [];
  serializer._writeHostObject = (view) => {
    const doubles = view instanceof Float64Array;
    serializer.writeUint32(doubles ? DOUBLES : OTHER);
    if (!doubles) {
      writeOther(view);
      return;
    }
    serializer.writeUint32(view.length);
    arrays.push(view);
  };
  serializer.writeHeader();
  serializer.writeValue(value);
  const rest = serializer.releaseBuffer();
  const doubles = sumOf(arrays.map(({ length }) => length));
  if (8 * doubles + rest.length > LARGEST_VALUE)
    throw new MercerError(
      'too-large',
      'An argument or result passes the 500 MB that Redis holds. Split the rows over several calls.',
    );
  const parts = [Float64Array.of(doubles), ...arrays].map(
    (one) => new Uint8Array(one.buffer, one.byteOffset, one.byteLength),
  );
  return Buffer.concat([...parts, rest]);
}

/** With `inPlace`, arrays of doubles are views on `bytes`, which must be aligned. */
export function decode(bytes: Buffer, inPlace = false): unknown {
  try {
    const deserializer = new DefaultDeserializer(bytes.subarray(8 + 8 * bytes.readDoubleLE(0))) as DefaultDeserializer &
      Hooks;
    const readOther = deserializer._readHostObject.bind(deserializer);
    let end = bytes.byteOffset + 8;
    deserializer._readHostObject = () => {
      if (deserializer.readUint32() === OTHER) return readOther();
      const [start, length] = [end, deserializer.readUint32()];
      end += 8 * length;
      return inPlace ? new Float64Array(bytes.buffer, start, length) : new Float64Array(bytes.buffer.slice(start, end));
    };
    deserializer.readHeader();
    return deserializer.readValue();
  } catch (cause) {
    const message = 'Data in the queue cannot be read. Run the same version of Node on the caller and the workers.';
    throw new MercerError('unsupported-runtime', message, { cause });
  }
}
