import { describeValue, MercerError, quote } from '../../core/errors.js';
import { isRecord } from '../../core/input.js';
import { checksumOf } from './checksum.js';
import type { Fields } from './fields.js';
import { Flaw, unexpected } from './flaw.js';
import { FORMAT, sizeProblem, VERSION } from './format.js';
import { isKind, type Model, RESTORERS } from './kinds.js';
import { decode, DEEPEST } from './values.js';

const RESTORE = 'Use the original, or save the model again.';
const UPGRADE = 'Upgrade Mercer to load it.';

function invalid(subject: string, problem: string): MercerError {
  return new MercerError('invalid-model', `${subject} ${problem}`);
}

function notAModel(subject: string): MercerError {
  return invalid(subject, 'is not a saved model. Pass the content of a file written by saveModel or --save.');
}

/** How many brackets are open at the end of JSON text, and the most that were open at once. */
function nesting(text: string): { open: number; deepest: number } {
  let [open, deepest, inString] = [0, 0, false];
  for (let i = 0; i < text.length; i++) {
    const character = text[i];
    if (character === '"') inString = !inString;
    else if (inString) i += Number(character === '\\');
    else if (character === '{' || character === '[') deepest = Math.max(deepest, ++open);
    else if (character === '}' || character === ']') open--;
  }
  return { open, deepest };
}

function parse(subject: string, text: string): unknown {
  if (text === '') throw invalid(subject, `is empty. ${RESTORE}`);
  if (!text.startsWith('{')) throw notAModel(subject);
  const { open, deepest } = nesting(text);
  // The envelope and the wrapper of a matrix add a few levels.
  if (deepest > DEEPEST + 4) throw invalid(subject, `is nested more deeply than any model. ${RESTORE}`);
  try {
    return JSON.parse(text);
  } catch {
    throw invalid(
      subject,
      `${open > 0 ? 'is truncated: it ends before its JSON does' : 'is not valid JSON'}. ${RESTORE}`,
    );
  }
}

function restore(subject: string, { version, checksum, model }: Record<string, unknown>): Model {
  // A newer format may sum differently, so the version is read first.
  if (typeof version === 'number' && Number.isInteger(version) && version > VERSION) {
    throw invalid(
      subject,
      `has format version ${String(version)}, which is newer than this release's ${String(VERSION)}. ${UPGRADE}`,
    );
  }
  if (version !== VERSION) throw unexpected('version', version, String(VERSION));
  if (!isRecord(model)) throw unexpected('model', model, 'an object');
  if (checksum !== checksumOf(model)) {
    throw invalid(subject, `was edited or damaged: its checksum does not match its content. ${RESTORE}`);
  }
  const { kind } = model;
  if (typeof kind !== 'string') throw unexpected('model.kind', kind, 'text');
  if (!isKind(kind))
    throw invalid(subject, `holds a model of kind ${quote(kind)}, which is newer than this release. ${UPGRADE}`);
  return RESTORERS[kind](decode(model, 'model') as Fields);
}

/** Refuses a text of this length before it is read. `subject` is what to call it in a message. */
export function requireLoadableSize(subject: string, length: number): void {
  const problem = sizeProblem(length);
  if (problem !== undefined) throw invalid(subject, `is ${problem}`);
}

/** `loadModel`, with another name for the text in messages, such as its file's. */
export function readModel(subject: string, text: string): Model {
  requireLoadableSize(subject, text.length);
  // Trimming also removes a byte-order mark.
  const file = parse(subject, text.trim());
  if (!isRecord(file) || file.format !== FORMAT) throw notAModel(subject);
  try {
    return restore(subject, file);
  } catch (cause) {
    throw cause instanceof Flaw ? invalid(subject, `is damaged: ${cause.message}. ${RESTORE}`) : cause;
  }
}

/**
 * Rebuilds a model from the text that `saveModel` gave. It gives the same bits as the model that was saved.
 * A truncated, edited, oversized or newer text is refused with `invalid-model`.
 *
 * @param kind The kind that you expect. Any other is refused, and the result has that kind's type.
 * @example
 * const sources = loadModel(text, 'linear-separation').transform(newRows);
 */
export function loadModel<Kind extends Model['kind'] = Model['kind']>(
  text: string,
  kind?: Kind,
): Extract<Model, { kind: Kind }> {
  const subject = 'loadModel: text';
  if (typeof text !== 'string') {
    const cure = 'Pass the string that saveModel gave: decode bytes as UTF-8, and give parsed JSON to JSON.stringify.';
    throw invalid(subject, `is ${describeValue(text)}. ${cure}`);
  }
  const model = readModel(subject, text);
  if (kind === undefined || model.kind === kind) return model as Extract<Model, { kind: Kind }>;
  throw invalid(
    subject,
    `holds a model of kind "${model.kind}", not ${describeValue(kind)}. Load another, or leave kind out.`,
  );
}
