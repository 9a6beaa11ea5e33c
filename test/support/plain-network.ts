// A network in plain f64 loops, one sample at a time, that shares no code with the library's.

import { list, total } from './plain.js';

export const ACTIVATE = {
  linear: (z) => z,
  relu: (z) => Math.max(0, z),
  sigmoid: (z) => 1 / (1 + Math.exp(-z)),
  tanh: Math.tanh,
  softplus: (z) => Math.log1p(Math.exp(z)),
};

const image = ([rows, cols, channels], entry) =>
  list(rows * cols * channels, (k) =>
    entry(Math.floor(k / channels / cols), Math.floor(k / channels) % cols, k % channels),
  );

/** `masks[k]` holds the factor of each unit of a dropout at layer k. */
export function plainForward({ shape, layers }, parameters, input, masks = []) {
  let [values, next] = [input, 0];
  const take = (count) => parameters.slice(next, (next += count));
  layers.forEach((layer, k) => {
    const [[rows, cols, channels], x] = [shape, values];
    const at = (i, j, c) => (i < 0 || j < 0 || i >= rows || j >= cols ? undefined : x[(i * cols + j) * channels + c]);
    if (layer.type === 'dense') {
      const [weights, biases] = [take(layer.units * x.length), take(layer.units)];
      shape = [1, 1, layer.units];
      values = list(layer.units, (u) =>
        ACTIVATE[layer.activation](biases[u] + total(x.map((value, j) => value * weights[u * x.length + j]))),
      );
    } else if (layer.type === 'convolution') {
      const [tall, above] = rows === 1 ? [1, 0] : [layer.size, layer.padding];
      const taps = tall * layer.size * channels;
      const [weights, biases] = [take(layer.filters * taps), take(layer.filters)];
      shape = [rows + 2 * above - tall + 1, cols + 2 * layer.padding - layer.size + 1, layer.filters];
      values = image(shape, (i, j, f) => {
        const patch = image(
          [tall, layer.size, channels],
          (a, b, c) => at(i + a - above, j + b - layer.padding, c) ?? 0,
        );
        return ACTIVATE[layer.activation](biases[f] + total(patch.map((value, t) => value * weights[f * taps + t])));
      });
    } else if (layer.type === 'dropout') {
      values = x.map((value, j) => value * (masks[k]?.[j] ?? 1));
    } else {
      shape = [Math.ceil(rows / layer.size), Math.ceil(cols / layer.size), channels];
      values = image(shape, (i, j, c) => {
        const square = image([layer.size, layer.size, 1], (a, b) =>
          at(i * layer.size + a, j * layer.size + b, c),
        ).filter((value) => value !== undefined);
        return layer.type === 'max-pool' ? Math.max(...square) : total(square) / square.length;
      });
    }
  });
  return values;
}

/** Central differences of f in each entry of `point`, which is changed and put back. */
export function numericGradient(f, point, step = 1e-6) {
  return list(point.length, (k) => {
    const old = point[k];
    const [above, below] = [step, -step].map((shift) => ((point[k] = old + shift), f()));
    point[k] = old;
    return (above - below) / (2 * step);
  });
}

export const gradientOf = (trainee) =>
  trainee.learned.flatMap(({ weights, biases }) => [...weights.gradient.view(), ...biases.gradient.view()]);
