import { sumOf } from '../../core/lists.js';
import type { Random } from '../../core/random.js';
import { type Architecture, fanOf, parameterCounts, shapesOf } from '../layers.js';

/**
 * Uniform weights and zero biases. Their variance is 2/inputs (He et al.), which keeps the signal's size through ReLU
 * and softplus; before a sigmoid or tanh it is 2/(inputs + outputs) (Glorot and Bengio).
 */
export function randomParameters(architecture: Architecture, random: Random): Float32Array {
  const shapes = shapesOf(architecture);
  const values = new Float32Array(sumOf(parameterCounts(architecture)));
  let next = 0;
  architecture.layers.forEach((layer, k) => {
    if (!('activation' in layer)) return;
    const { units, inputs } = fanOf(layer, shapes[k]);
    const outputs = layer.type === 'dense' ? units : (units * inputs) / shapes[k][2];
    const saturates = layer.activation === 'sigmoid' || layer.activation === 'tanh';
    const bound = Math.sqrt(6 / (saturates ? inputs + outputs : inputs));
    for (let i = 0; i < units * inputs; i++) values[next++] = bound * (2 * random.uniform() - 1);
    next += units;
  });
  return values;
}
