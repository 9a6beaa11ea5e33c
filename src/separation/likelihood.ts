// What the maximum-likelihood methods share: the approximate Hessian of Ablin, Cardoso and Gramfort, "Faster
// Independent Component Analysis by Preconditioning with Hessian Approximations".

/**
 * At independence the Hessian splits into a block [[κ_i·σ_j², 1], [1, κ_j·σ_i²]] for each pair (E_ij, E_ji), where
 * κ = E[ψ′], and a single entry for each E_ii. Returns the function that applies its inverse, after each block has
 * been shifted to have no eigenvalue below `floor`. Without `diagonal`, the scales are held fixed.
 */
export function pairwisePreconditioner(
  kappas: readonly number[],
  variances: readonly number[],
  floor: number,
  diagonal?: readonly number[],
): (vector: Float64Array) => Float64Array {
  const m = kappas.length;
  return (vector) => {
    const solved = new Float64Array(m * m);
    for (let i = 0; i < m; i++) {
      if (diagonal) solved[i * m + i] = vector[i * m + i] / Math.max(floor, diagonal[i]);
      for (let j = i + 1; j < m; j++) {
        const [upper, lower] = [kappas[i] * variances[j], kappas[j] * variances[i]];
        const shift = Math.max(0, floor - (upper + lower) / 2 + Math.sqrt(((upper - lower) / 2) ** 2 + 1));
        const determinant = (upper + shift) * (lower + shift) - 1;
        solved[i * m + j] = ((lower + shift) * vector[i * m + j] - vector[j * m + i]) / determinant;
        solved[j * m + i] = ((upper + shift) * vector[j * m + i] - vector[i * m + j]) / determinant;
      }
    }
    return solved;
  };
}
