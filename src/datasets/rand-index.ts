import { count, describeValue, MercerError } from '../core/errors.js';
import { isList } from '../core/input.js';
import type { Label } from '../core/variables.js';

function codesOf(name: string, labels: ArrayLike<Label>): number[] {
  const invalid = (problem: string): MercerError =>
    new MercerError('invalid-input', `adjustedRandIndex: ${name} ${problem}. Pass an array with a label for each row.`);
  if (!isList(labels) || labels.length === 0) throw invalid(`is ${describeValue(labels)}`);
  const codes = new Map<unknown, number>();
  return Array.from(labels, (label: unknown, row) => {
    if (typeof label !== 'string' && typeof label !== 'boolean' && !Number.isFinite(label))
      throw invalid(`has ${describeValue(label)} at row ${String(row)} (counted from 0)`);
    if (!codes.has(label)) codes.set(label, codes.size);
    return codes.get(label) ?? 0;
  });
}

function equalPairs(codes: readonly number[]): number {
  const seen = new Map<number, number>();
  let pairs = 0;
  for (const code of codes) {
    const before = seen.get(code) ?? 0;
    pairs += before;
    seen.set(code, before + 1);
  }
  return pairs;
}

/**
 * How well two partitions agree, whatever their groups are called: 1 if they are the same, and 0 on average by chance.
 *
 * After Hubert and Arabie, "Comparing Partitions".
 *
 * @example
 * adjustedRandIndex(['a', 'a', 'b'], [1, 1, 0]); // 1
 */
export function adjustedRandIndex(truth: ArrayLike<Label>, labels: ArrayLike<Label>): number {
  const [a, b] = [codesOf('truth', truth), codesOf('labels', labels)];
  if (a.length !== b.length) {
    throw new MercerError(
      'invalid-input',
      `adjustedRandIndex: truth has ${count(a.length, 'row')} but labels has ${String(b.length)}. Give them a label for each row, in the same order.`,
    );
  }
  const [inA, inB, inBoth] = [a, b, a.map((code, i) => code * a.length + b[i])].map(equalPairs);
  if (inA === inBoth && inB === inBoth) return 1;
  const expected = (inA * inB) / ((a.length * (a.length - 1)) / 2);
  return (inBoth - expected) / ((inA + inB) / 2 - expected);
}
