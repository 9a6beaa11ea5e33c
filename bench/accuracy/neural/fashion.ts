// Fashion-MNIST, from Debian's dataset-fashion-mnist, or from the folder that FASHION_MNIST names.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { range } from '../../../src/core/lists.js';

export const FASHION = process.env.FASHION_MNIST ?? '/usr/share/datasets/fashion-mnist';
export const SIDE = 28;

export interface Images {
  readonly labels: Uint8Array;
  /** The images of one class, in the file's order. */
  readonly ofClass: (label: number) => number[];
  /** A pixel in [0, 1]; 0 outside the image. */
  readonly pixel: (image: number, row: number, col: number) => number;
  /** These images as rows, with a margin of zeros around each. */
  readonly rows: (images: readonly number[], margin?: number) => { data: Float32Array; rows: number; cols: number };
}

export function readFashion(part: 'train' | 't10k'): Images {
  const bytes = gunzipSync(readFileSync(join(FASHION, `${part}-images-idx3-ubyte.gz`))).subarray(16);
  const labels = gunzipSync(readFileSync(join(FASHION, `${part}-labels-idx1-ubyte.gz`))).subarray(8);
  const pixel: Images['pixel'] = (image, row, col) =>
    Math.min(row, col) < 0 || Math.max(row, col) >= SIDE ? 0 : bytes[(image * SIDE + row) * SIDE + col] / 255;
  const rows: Images['rows'] = (images, margin = 0) => {
    const side = SIDE + 2 * margin;
    const data = new Float32Array(images.length * side * side);
    let next = 0;
    for (const image of images)
      for (let row = 0; row < side; row++)
        for (let col = 0; col < side; col++) data[next++] = pixel(image, row - margin, col - margin);
    return { data, rows: images.length, cols: side * side };
  };
  return { labels, ofClass: (label) => range(labels.length).filter((i) => labels[i] === label), pixel, rows };
}
