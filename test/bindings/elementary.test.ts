// The stated error bounds of exp, log and tanh, against 256-bit arithmetic.

import { describe, expect, it } from 'vitest';
import { kernels } from '../../bindings/memory.js';
import { allocate, scope } from '../../bindings/workspace.js';
import { Random } from '../../src/core/random.js';
import { list } from '../support/plain.js';

const BITS = 256n;
const ONE = 1n << BITS;
const fixed = (x) => BigInt(Math.round(x * 2 ** 256));
const real = (x) => Number(x) / 2 ** 256;

function exactExp(x) {
  const halvings = 16n;
  let sum = ONE;
  for (let k = 1n, term = ONE; k < 30n; k++) sum += term = ((term * (x >> halvings)) >> BITS) / k;
  for (let i = 0n; i < halvings; i++) sum = (sum * sum) >> BITS;
  return sum;
}

/** The absolute error of y as the function's value at x. */
const errors = {
  exp(x, y) {
    // y = mantissa·2^power. Only exp|x| is formed, since a tiny number would lose its digits in fixed point.
    const power = Math.floor(Math.log2(y));
    const [mantissa, grown] = [fixed(y / 2 ** power), exactExp(fixed(Math.abs(x)))];
    const ratio = x >= 0 ? ((mantissa << BigInt(power)) << BITS) / grown : (mantissa * grown) >> (BITS - BigInt(power));
    return y * real(ratio - ONE);
  },
  log: (x, y) => errors.exp(y, x) / x,
  tanh(x, y) {
    const grown = exactExp(fixed(2 * x));
    return real(((grown - ONE) << BITS) / (grown + ONE) - fixed(y));
  },
};

describe.each([
  {
    name: 'F64',
    Type: Float64Array,
    digits: 53,
    range: 700,
    tiny: 5e-324,
    edges: [709.7, 709.8, -740, -745.1, -745.2],
  },
  { name: 'F32', Type: Float32Array, digits: 24, range: 86, tiny: 1e-45, edges: [88.7, 88.8, -100, -103.9, -104.1] },
])('$name', ({ name, Type, digits, range, tiny, edges }) => {
  const run = (fn, inputs) =>
    scope(() => {
      const { address } = allocate(1, inputs.length);
      const values = new Type(kernels().memory.buffer, address, inputs.length);
      values.set(inputs);
      kernels()[fn + name](inputs.length, address, address);
      return Array.from(values);
    });
  const round = (x) => Type.of(x)[0];
  const random = new Random(3);
  const spread = (width) => list(4000, () => width * (2 * random.uniform() - 1));

  it.each([
    ['exp', 2, [...spread(1), ...spread(20), ...spread(range)]],
    ['log', 2, [...spread(0.01), ...spread(1), ...spread(range)].map(Math.exp)],
    ['tanh', 4, [...spread(1e-6), ...spread(0.3), ...spread(1), ...spread(4), ...spread(25)]],
  ])('%s is within %i units of the last place', (fn, bound, raw) => {
    const inputs = raw.map(round);
    const ulps = run(fn, inputs).map(
      (y, i) => Math.abs(errors[fn](inputs[i], y)) / 2 ** (Math.floor(Math.log2(Math.abs(y))) + 1 - digits),
    );
    expect(Math.max(...ulps)).toBeLessThanOrEqual(bound);
    expect(Math.max(...ulps)).toBeGreaterThan(0.4);
  });

  it.each(['exp', 'log', 'tanh'])('%s agrees with Math at zeros, infinities, NaN, overflow and underflow', (fn) => {
    const inputs = [0, -0, Infinity, -Infinity, NaN, -1, 1, tiny, 4096 * tiny, 1e30, -1e30, ...edges].map(round);
    run(fn, inputs).forEach((y, i) => {
      const expected = round(Math[fn](inputs[i]));
      if (expected === 0 || !Number.isFinite(expected)) expect(y, `${fn}(${inputs[i]})`).toBe(expected);
      else
        expect(Math.abs(y - expected), `${fn}(${inputs[i]})`).toBeLessThanOrEqual(
          Math.abs(expected) * 2 ** (3 - digits) + round(tiny),
        );
    });
  });
});
