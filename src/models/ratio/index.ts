import { scope } from '../../../bindings/workspace.js';
import type { Diagnostics } from '../../core/diagnostics.js';
import { requireFinite } from '../../core/matrix.js';
import type { TableInput, Variables } from '../../core/variables.js';
import { encodePoints, type Encoding } from '../../numerics/encoding.js';
import { readVariablesFor } from '../feature-map.js';
import { frozenModel } from '../frozen.js';
import { evaluateForm, type RatioForm } from './forms.js';

export interface RatioFields {
  /** The estimator that fitted it. */
  readonly method: string;
  readonly encoding: Encoding;
  readonly form: RatioForm;
  readonly diagnostics: Diagnostics;
}

/** A fitted, immutable estimate of p(numerator)/p(denominator). */
export interface RatioModel extends RatioFields {
  readonly kind: 'ratio';
  /** The ratio at each row. It is never negative. */
  readonly ratio: (X: TableInput) => Float64Array;
  /** Its logarithm, which still ranks rows where the ratio underflows. Where a fit is clipped to 0 it is about −691. */
  readonly logRatio: (X: TableInput) => Float64Array;
}

/** For rows that have been read. */
export function ratiosOf(
  { encoding, form }: Pick<RatioFields, 'encoding' | 'form'>,
  table: Variables,
  asLogs = false,
): Float64Array {
  return requireFinite(
    table.argument,
    scope(() => evaluateForm(form, encodePoints(encoding, table), asLogs).read()),
  );
}

export function ratioModel<Fields extends RatioFields>(fields: Fields): RatioModel & Fields {
  return frozenModel(
    { kind: 'ratio' as const, ...fields },
    {
      ratio: (X: TableInput) => ratiosOf(fields, readVariablesFor('ratio: X', X, fields.encoding)),
      logRatio: (X: TableInput) => ratiosOf(fields, readVariablesFor('logRatio: X', X, fields.encoding), true),
    },
  );
}
