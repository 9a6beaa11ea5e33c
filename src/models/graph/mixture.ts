// A node's distribution as a gated mixture of experts: linear regressions for a number, softmax regressions for a
// category. With no parents it is a plain mixture.

import type { Block } from '../../../bindings/block.js';
import { multiply } from '../../../bindings/products.js';
import {
  addScaled,
  addToRows,
  columnSums,
  multiplyEntries,
  shiftScale,
  softmaxColumns,
  stackRows,
} from '../../../bindings/vector.js';
import { allocate, clone } from '../../../bindings/workspace.js';
import { range } from '../../core/lists.js';

export interface MixtureShape {
  readonly experts: number;
  /** 0 for a number. */
  readonly classes: number;
  /** The least standard deviation of a standardised number. */
  readonly floor: number;
}

/**
 * The rows of the weights, whose first column meets the constant 1 and the rest the parents' coordinates: a gate for
 * each expert; each expert's mean, or its logit for each class; and for a number, each expert's s in
 * σ² = floor² + exp 2s, in the first column.
 */
export function mixtureParts(
  weights: Block,
  { experts, classes }: MixtureShape,
): { gates: Block; outputs: Block[]; spreads: Block } {
  const size = Math.max(1, classes);
  return {
    gates: weights.rowRange(0, experts),
    outputs: range(experts).map((k) => weights.rowRange(experts + k * size, size)),
    spreads: weights.rowRange(experts * (1 + size), classes === 0 ? experts : 0),
  };
}

export function mixtureRows({ experts, classes }: MixtureShape): number {
  return experts * (classes === 0 ? 3 : 1 + classes);
}

/** The constant 1 above the parents' coordinates. */
export function withIntercept(coordinates: Block): Block {
  return stackRows([allocate(1, coordinates.cols).fill(1), coordinates]);
}

export interface MixturePass {
  /** One for each row of data. */
  readonly logLikelihoods: Block;
  /** Experts × rows: the gates' probabilities, and those given the target too. */
  readonly gates: Block;
  readonly responsibilities: Block;
  /** Each expert's prediction less the target. */
  readonly errors: readonly Block[];
  readonly variances: readonly number[];
}

/** `target` is one row of standardised numbers, or one-hot classes. */
export function mixturePass(weights: Block, shape: MixtureShape, inputs: Block, target: Block): MixturePass {
  const parts = mixtureParts(weights, shape);
  const gates = multiply(parts.gates, inputs);
  const joint = clone(gates);
  addToRows(joint, -1, softmaxColumns(gates));
  const variances = range(parts.spreads.rows).map((k) => shape.floor ** 2 + Math.exp(2 * parts.spreads.get(k, 0)));
  const errors = parts.outputs.map((output, k) => {
    const prediction = multiply(output, inputs);
    if (shape.classes > 0) {
      addScaled(joint.row(k), 1, columnSums(multiplyEntries(clone(prediction), target)));
      addScaled(joint.row(k), -1, softmaxColumns(prediction));
      return addScaled(prediction, -1, target);
    }
    const squares = multiplyEntries(clone(addScaled(prediction, -1, target)), prediction);
    addScaled(
      joint.row(k),
      1,
      shiftScale(squares, variances[k] * Math.log(2 * Math.PI * variances[k]), -0.5 / variances[k]),
    );
    return prediction;
  });
  return { logLikelihoods: softmaxColumns(joint), gates, responsibilities: joint, errors, variances };
}
