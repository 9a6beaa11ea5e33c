// The Bregman losses of a ratio r = softplus(z): the mean of one term over the numerator's rows, plus the mean of
// another over the denominator's.

import { describeValue, MercerError } from '../../core/errors.js';
import { isRecord } from '../../core/input.js';
import { either, oneOf, type Rule } from '../../core/options.js';
import { logSoftplus, softplus } from '../../neural/forward.js';

/** A convex f on positive numbers. The loss is mean(f′(r)·r − f(r)) over the denominator − mean f′(r) over the numerator. */
export interface BregmanLoss {
  readonly f: (ratio: number) => number;
  readonly derivative: (ratio: number) => number;
  readonly secondDerivative: (ratio: number) => number;
}

export type LossChoice = 'kliep' | 'ulsif' | 'basu' | BregmanLoss;

export const lossRule: Rule = either(oneOf(['kliep', 'ulsif', 'basu']), {
  expects: 'the functions { f, derivative, secondDerivative }',
  accepts: (value) =>
    isRecord(value) && ['f', 'derivative', 'secondDerivative'].every((name) => typeof value[name] === 'function'),
});

/** A row's term, and its derivative in z. */
export type Loss = (z: number, inNumerator: boolean) => readonly [value: number, slope: number];

const logistic = (z: number): number => 1 / (1 + Math.exp(-z));
/** The derivative of ln r. */
const relativeSlope = (z: number): number => (z < -37 ? 1 : logistic(z) / softplus(z));

const kliep: Loss = (z, inNumerator) =>
  inNumerator ? [-logSoftplus(z), -relativeSlope(z)] : [softplus(z), logistic(z)];

const ulsif: Loss = (z, inNumerator) => {
  const [r, slope] = [softplus(z), logistic(z)];
  return inNumerator ? [-2 * r, -2 * slope] : [r * r, 2 * r * slope];
};

function basu(power: number): Loss {
  return (z, inNumerator) => {
    const exponent = power * logSoftplus(z);
    const raised = Math.exp(exponent);
    // 1/power − (1 + 1/power)·r^power, in a form that keeps its digits at a small power.
    return inNumerator
      ? [-raised - Math.expm1(exponent) / power, -(1 + power) * raised * relativeSlope(z)]
      : [raised * softplus(z), (1 + power) * raised * logistic(z)];
  };
}

function bregman(loss: BregmanLoss): Loss {
  for (const name of ['f', 'derivative', 'secondDerivative'] as const) {
    const value = loss[name](1);
    if (!Number.isFinite(value) || (name === 'secondDerivative' && value <= 0))
      throw new MercerError(
        'invalid-option',
        `neuralRatio: loss.${name}(1) is ${describeValue(value)}. Give a strictly convex f, and return finite numbers.`,
      );
  }
  return (z, inNumerator) => {
    // f″ may have a pole at 0, where softplus underflows.
    const bounded = Math.max(z, -80);
    const r = softplus(bounded);
    const slope = loss.secondDerivative(r) * logistic(bounded);
    return inNumerator ? [-loss.derivative(r), -slope] : [loss.derivative(r) * r - loss.f(r), r * slope];
  };
}

/** Basu's loss tends to KLIEP's as its power falls to 0. */
export function makeLoss(choice: LossChoice, power: number): Loss {
  if (typeof choice !== 'string') return bregman(choice);
  return choice === 'ulsif' ? ulsif : choice === 'kliep' || power === 0 ? kliep : basu(power);
}
