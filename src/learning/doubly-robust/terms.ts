// The terms of a linear or quadratic model. They are fitted on standardised columns, and reported in the data's units.

import { range } from '../../core/lists.js';
import { type Matrix, tabulate } from '../../core/matrix.js';
import { coordinateOwners, type Encoding } from '../../numerics/encoding.js';

export type Terms = readonly (readonly number[])[];

/** A category's first level is the baseline, and has no term. Products within one category would repeat its terms. */
export function polynomialTerms(encoding: Encoding, basis: 'linear' | 'quadratic'): Terms {
  const owners = coordinateOwners(encoding);
  const isNumber = (a: number): boolean => encoding.levels[owners[a]] === null;
  const free = range(owners.length).filter((a) => isNumber(a) || owners[a - 1] === owners[a]);
  const products =
    basis === 'linear'
      ? []
      : free.flatMap((a) => free.filter((b) => b >= a && (isNumber(a) || owners[a] !== owners[b])).map((b) => [a, b]));
  return [[], ...free.map((a) => [a]), ...products];
}

export function termNames({ names, levels }: Encoding, terms: Terms): string[] {
  const coordinates = levels.flatMap((known, j) => {
    const name = names?.[j] ?? `column ${String(j)}`;
    return known?.map((level) => `${name} = ${String(level)}`) ?? [name];
  });
  return terms.map((term) => (term.length === 0 ? 'intercept' : term.map((a) => coordinates[a]).join(' × ')));
}

/** T such that T·weights are the coefficients of the same terms in the data's units: it multiplies out Π (x − mean)·factor. */
export function toDataUnits(encoding: Encoding, terms: Terms): Matrix {
  const owners = coordinateOwners(encoding);
  const places = new Map(terms.map((term, k) => [term.join(), k]));
  const change = tabulate(terms.length, terms.length, () => 0);
  terms.forEach((term, k) => {
    for (let chosen = 0; chosen < 2 ** term.length; chosen++) {
      const keeps = (place: number): boolean => ((chosen >> place) & 1) === 1;
      const factor = term.reduce(
        (product, a, place) => product * encoding.factor[owners[a]] * (keeps(place) ? 1 : -encoding.mean[owners[a]]),
        1,
      );
      change.data[(places.get(term.filter((_, place) => keeps(place)).join()) ?? 0) * terms.length + k] += factor;
    }
  });
  return change;
}
