// A fitted network as plain, immutable data.

import type { Architecture } from './layers.js';

export interface StoredNetwork extends Architecture {
  /** Little-endian f32 in base64, layer by layer: the weights, unit by unit, and then the biases. */
  readonly parameters: string;
}

/** Bytes in one call of `fromCharCode`, which has a limit on its arguments. */
const PIECE = 8192;
/** A model that scores one row at a time would spend most of it decoding. */
const decoded = new WeakMap<StoredNetwork, Float32Array>();

export function storeNetwork({ shape, layers }: Architecture, values: Float32Array): StoredNetwork {
  const bytes = new Uint8Array(values.buffer, values.byteOffset, values.byteLength);
  let text = '';
  for (let first = 0; first < bytes.length; first += PIECE)
    text += String.fromCharCode.apply(null, bytes.subarray(first, first + PIECE) as unknown as number[]);
  return Object.freeze({
    shape: Object.freeze([...shape] as const),
    layers: Object.freeze(layers.map((layer) => Object.freeze({ ...layer }))),
    parameters: btoa(text),
  });
}

/** To be read only. Throws if the text is not base64 of whole numbers of f32. */
export function parametersOf(network: StoredNetwork): Float32Array {
  let values = decoded.get(network);
  if (values === undefined) {
    const text = atob(network.parameters);
    const bytes = new Uint8Array(text.length);
    for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
    decoded.set(network, (values = new Float32Array(bytes.buffer)));
  }
  return values;
}
