import { at, set } from '../simd/lanes';
import { dot } from '../vector/reductions';

/** out[k·outStep] = Σ filter[j]·signal[k·step + j] over j < taps, for k < count: one phase of a polyphase filter. */
export function stridedFilter(
  taps: i32,
  filter: usize,
  count: i32,
  signal: usize,
  step: i32,
  out: usize,
  outStep: i32,
): void {
  for (let k = 0; k < count; k++) set(out, k * outStep, dot(taps, filter, at<f64>(signal, k * step)));
}
