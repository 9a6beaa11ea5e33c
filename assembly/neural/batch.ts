import { at, get } from '../simd/lanes';

/** Samples that are moved together, so that whole cache lines of the batch are written. */
const GROUP = 16;

/** Column i of `out` (features × width) = row indices[i] of `rows`, which is f32 with no gaps. `indices` is f64. */
export function gatherBatch(features: i32, width: i32, rows: usize, indices: usize, out: usize): void {
  const whole = features & -4;
  for (let first = 0; first < width; first += GROUP) {
    const end = min(width, first + GROUP);
    for (let j = 0; j < whole; j += 4) {
      for (let i = first; i < end; i += 4) {
        const a = v128.load(at<f32>(rows, <i32>get(indices, i) * features + j));
        const b = v128.load(at<f32>(rows, <i32>get(indices, i + 1) * features + j));
        const c = v128.load(at<f32>(rows, <i32>get(indices, i + 2) * features + j));
        const d = v128.load(at<f32>(rows, <i32>get(indices, i + 3) * features + j));
        const abLow = v128.shuffle<f32>(a, b, 0, 4, 1, 5);
        const abHigh = v128.shuffle<f32>(a, b, 2, 6, 3, 7);
        const cdLow = v128.shuffle<f32>(c, d, 0, 4, 1, 5);
        const cdHigh = v128.shuffle<f32>(c, d, 2, 6, 3, 7);
        const target = at<f32>(out, j * width + i);
        v128.store(target, v128.shuffle<f64>(abLow, cdLow, 0, 2));
        v128.store(at<f32>(target, width), v128.shuffle<f64>(abLow, cdLow, 1, 3));
        v128.store(at<f32>(target, 2 * width), v128.shuffle<f64>(abHigh, cdHigh, 0, 2));
        v128.store(at<f32>(target, 3 * width), v128.shuffle<f64>(abHigh, cdHigh, 1, 3));
      }
    }
    for (let j = whole; j < features; j++) {
      for (let i = first; i < end; i++) {
        store<f32>(at<f32>(out, j * width + i), load<f32>(at<f32>(rows, <i32>get(indices, i) * features + j)));
      }
    }
  }
}
