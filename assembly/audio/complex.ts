// A complex number in one vector: the real part, then the imaginary.

import { addProduct } from '../simd/lanes';

const SIGNS = memory.data<f64>([-0.0, 0.0, -0.0], 16);


@inline
export function conjugate(z: v128): v128 {
  return v128.xor(z, v128.load(SIGNS, 8));
}


@inline
export function timesI(z: v128): v128 {
  return v128.xor(v128.shuffle<f64>(z, z, 1, 0), v128.load(SIGNS));
}

/** z times the complex number at `address`. */
@inline
export function timesAt(z: v128, address: usize): v128 {
  return addProduct<f64>(f64x2.mul(z, v128.load64_splat(address)), timesI(z), v128.load64_splat(address, 8));
}
