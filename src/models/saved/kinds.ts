// The kinds of model that can be saved. A new kind adds its type and its function here, and a fixture to the tests.

import { type LinearSeparation, linearSeparation } from '../linear-separation.js';
import { diagnosticsField, type Fields, matrixField, namesField, textField, vectorField } from './fields.js';

/** Any fitted model. Its `kind` says which. */
export type Model = LinearSeparation;

function restoreLinearSeparation(fields: Fields): LinearSeparation {
  const unmixing = matrixField(fields, 'unmixing');
  return linearSeparation({
    ...fields,
    method: textField(fields, 'method'),
    unmixing,
    mixing: matrixField(fields, 'mixing', { rows: unmixing.cols, cols: unmixing.rows }),
    mean: vectorField(fields, 'mean', unmixing.cols),
    names: namesField(fields, unmixing.cols),
    diagnostics: diagnosticsField(fields),
  });
}

/** Each checks the fields that its methods rely on, and passes on whatever else the estimator reported. */
export const RESTORERS: Readonly<Record<Model['kind'], (fields: Fields) => Model>> = {
  'linear-separation': restoreLinearSeparation,
};

export function isKind(kind: unknown): kind is Model['kind'] {
  return typeof kind === 'string' && Object.hasOwn(RESTORERS, kind);
}
