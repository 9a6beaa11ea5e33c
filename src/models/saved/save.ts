import { describeValue, MercerError } from '../../core/errors.js';
import { isRecord } from '../../core/input.js';
import { checksumOf } from './checksum.js';
import type { Fields } from './fields.js';
import { Flaw } from './flaw.js';
import { FORMAT, sizeProblem, VERSION } from './format.js';
import { isKind, type Model, RESTORERS } from './kinds.js';
import { decode, encode } from './values.js';

function requireModel(model: unknown): void {
  if (isRecord(model) && isKind(model.kind)) return;
  const problem =
    isRecord(model) && isRecord(model.model) && isKind(model.model.kind)
      ? 'the whole result of a task such as separate. Pass its model: saveModel(result.model).'
      : `${describeValue(model)}, which is not a fitted model. Pass what an estimator such as fastICA returned.`;
  throw new MercerError('invalid-model', `saveModel: model is ${problem}`);
}

/** The model as JSON's values. It is restored once here, so that nothing is saved that could not be loaded. */
function encodeChecked(model: Model): unknown {
  try {
    const json = encode(model, 'model');
    RESTORERS[model.kind](decode(json, 'model') as Fields);
    return json;
  } catch (cause) {
    if (!(cause instanceof Flaw)) throw cause;
    throw new MercerError('invalid-model', `saveModel: ${cause.message}. Pass the model as it was fitted or loaded.`);
  }
}

function serialize(json: unknown): string {
  try {
    return JSON.stringify({ format: FORMAT, version: VERSION, checksum: checksumOf(json), model: json });
  } catch (cause) {
    if (!(cause instanceof RangeError)) throw cause;
    const message = 'saveModel: the model is too large for one string. Fit fewer columns or components.';
    throw new MercerError('too-large', message, { cause });
  }
}

/**
 * A fitted model as JSON text, from which `loadModel` rebuilds it in any runtime and in any later release.
 *
 * @example
 * const text = saveModel(separate(recording).model);
 */
export function saveModel(model: Model): string {
  requireModel(model);
  const text = serialize(encodeChecked(model));
  const problem = sizeProblem(text.length);
  if (problem !== undefined) throw new MercerError('too-large', `saveModel: the model is ${problem}`);
  return text;
}
