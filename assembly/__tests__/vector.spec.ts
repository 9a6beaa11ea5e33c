import { addWidened, narrow, swap } from '../vector/arithmetic';
import { expF32, expF64, logF32, logF64, tanhF32, tanhF64 } from '../vector/maps';
import { at } from '../simd/lanes';
import { guarded, guardsHold, integers, valueAt } from './guarded';

function sweepMap<T>(kernel: (n: i32, x: usize, out: usize) => void, reference: (x: f64) => f64): void {
  const tolerance = sizeof<T>() == 8 ? 1e-15 : 5e-7;
  for (let n = 0; n < 14; n++) {
    const x = guarded<T>(n);
    const out = guarded<T>(n);
    for (let i = 0; i < n; i++) store<T>(at<T>(x, i), <T>(0.37 * <f64>(i + 1)));
    kernel(n, x, out);
    for (let i = 0; i < n; i++) {
      expect(abs(valueAt<T>(out, i) / reference(valueAt<T>(x, i)) - 1)).toBeLessThan(tolerance, `entry ${i} of ${n}`);
    }
    expect(guardsHold<T>(out, n)).toBe(true, `guards of ${n}`);
  }
}

describe('elementwise functions, for every length of tail', () => {
  it('exp', () => {
    sweepMap<f64>(expF64, (x: f64): f64 => Math.exp(x));
    sweepMap<f32>(expF32, (x: f64): f64 => Math.exp(x));
  });
  it('log', () => {
    sweepMap<f64>(logF64, (x: f64): f64 => Math.log(x));
    sweepMap<f32>(logF32, (x: f64): f64 => Math.log(x));
  });
  it('tanh', () => {
    sweepMap<f64>(tanhF64, (x: f64): f64 => Math.tanh(x));
    sweepMap<f32>(tanhF32, (x: f64): f64 => Math.tanh(x));
  });
});

describe('copies between arrays, for every length of tail', () => {
  it('narrow and addWidened carry each entry to f32 and back', () => {
    for (let n = 0; n < 14; n++) {
      const x = integers<f64>(n, 1);
      const y = integers<f64>(n, 1);
      const single = guarded<f32>(n);
      narrow(n, x, single);
      addWidened(n, single, y);
      for (let i = 0; i < n; i++) expect(valueAt<f64>(y, i)).toBe(2 * valueAt<f64>(x, i));
      expect(guardsHold<f32>(single, n) && guardsHold<f64>(y, n)).toBe(true);
    }
  });
  it('swap exchanges them', () => {
    for (let n = 0; n < 7; n++) {
      const x = integers<f64>(n, 1);
      const y = integers<f64>(n, 2);
      swap(n, x, y);
      expect(memory.compare(x, integers<f64>(n, 2), 8 * n)).toBe(0);
      expect(memory.compare(y, integers<f64>(n, 1), 8 * n)).toBe(0);
      expect(guardsHold<f64>(x, n) && guardsHold<f64>(y, n)).toBe(true);
    }
  });
});
