// The kernels of independent component analysis as the module exports them.

import { applyNonlinearity } from './nonlinearity';
import { fusedPass } from './pass';

export { projectionEntropy } from './entropy';
export { jacobiSweep, rotatePair } from './joint-diagonalization';
export { likelihoodPass, sourceHistograms } from './likelihood';
export { passScratchSize } from './pass';

export function nonlinearityF64(description: usize, n: i32, y: usize, out: usize): f64 {
  return applyNonlinearity<f64>(description, n, y, out);
}

export function fastICAPass(
  single: bool,
  sources: i32,
  channels: i32,
  n: i32,
  w: usize,
  moments: usize,
  stride: i32,
  z: usize,
  zStride: i32,
  descriptions: usize,
  descriptionStride: i32,
  slopes: usize,
  scratch: usize,
): void {
  if (single)
    fusedPass<f32>(
      sources,
      channels,
      n,
      w,
      moments,
      stride,
      z,
      zStride,
      descriptions,
      descriptionStride,
      slopes,
      scratch,
    );
  else
    fusedPass<f64>(
      sources,
      channels,
      n,
      w,
      moments,
      stride,
      z,
      zStride,
      descriptions,
      descriptionStride,
      slopes,
      scratch,
    );
}
