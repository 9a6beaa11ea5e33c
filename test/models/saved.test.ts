import { readFileSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import fc from 'fast-check';
import { afterEach, describe, expect, it } from 'vitest';
import { simulatedRecording } from '../../src/datasets/index.js';
import { configure, loadModel, Matrix, pca, saveModel, separate } from '../../src/index.js';
import { linearSeparation } from '../../src/models/linear-separation.js';
import { expectError, gaussian } from '../support/plain.js';

const model = pca(
  gaussian(30, 3).map(([a, b, c]) => ({ a, 'b "}': b, é: c })),
  { components: 2 },
);
const TEXT = saveModel(model);
const withExtras = (extras) => linearSeparation({ ...model, ...extras });

const sortKeys = (_, value) =>
  value?.constructor === Object
    ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
    : value;

/** A changed file with a right checksum, computed as the manual says, so that the checks behind it are reached. */
function rewritten(change) {
  const file = JSON.parse(TEXT);
  change(file.model, file);
  const checksum = crc32(JSON.stringify(file.model, sortKeys)).toString(16).padStart(8, '0');
  return JSON.stringify({ ...file, checksum });
}

const defaults = configure();
afterEach(() => configure(defaults));

describe('a round trip', () => {
  it('keeps whatever an estimator reports, with every bit', () => {
    const number = fc.oneof(fc.constantFrom(-0, 5e-324, 1e21), fc.double({ noNaN: true, noDefaultInfinity: true }));
    const vector = fc.array(number).map((values) => Float64Array.from(values));
    const text = fc.oneof(fc.constantFrom('-0', '\ud800', '\\"{'), fc.string({ unit: 'binary' }));
    const { extra } = fc.letrec((tie) => ({
      extra: fc.oneof(
        { maxDepth: 3 },
        fc.oneof(number, text, fc.boolean(), fc.constant(null), vector),
        fc.tuple(vector, text).map(([data, name]) => new Matrix(data.length, 1, data, [name])),
        fc.array(tie('extra'), { maxLength: 3 }),
        fc.dictionary(text, tie('extra'), { maxKeys: 3, noNullPrototype: true }),
      ),
    }));
    fc.assert(
      fc.property(extra, (value) => {
        const original = withExtras({ value, contrast: -0, lags: [1, -0], zeros: Float64Array.of(0, -0) });
        expect(loadModel(saveModel(original))).toStrictEqual(original);
      }),
    );
  });

  it('survives a formatter, sorted keys, CRLF and a byte-order mark', () => {
    const original = withExtras({ zeros: Float64Array.of(-0) });
    const text = JSON.stringify(JSON.parse(saveModel(original)), sortKeys, 2).replaceAll('\n', '\r\n');
    expect(loadModel(`\ufeff${text}\r\n`)).toStrictEqual(original);
  });

  it('reads a zero that was respelled with a sign as the zero that was saved', () => {
    const original = withExtras({ zeros: Float64Array.of(0) });
    const text = saveModel(original).replace('[0]', '[-0]').replace('"iterations":0', '"iterations":-0');
    expect(loadModel(text)).toStrictEqual(original);
  });

  it('gives back the methods of a model that was sent from another thread', () => {
    expect(saveModel(structuredClone(model))).toBe(TEXT);
  });

  it('takes a key named __proto__ for a plain key', () => {
    const loaded = loadModel(saveModel(withExtras(JSON.parse('{"__proto__":{"changed":true}}'))));
    expect([loaded.changed, {}.changed, Object.hasOwn(loaded, '__proto__')]).toEqual([undefined, undefined, true]);
  });
});

describe('loadModel', () => {
  it('has the checksum that the manual describes', () => {
    expect(rewritten(() => {})).toBe(TEXT);
  });

  it('says that a text is truncated, wherever it was cut', () => {
    for (let end = 1; end < TEXT.length; end++)
      expectError(() => loadModel(TEXT.slice(0, end)), 'invalid-model', /truncated/);
  });

  it('refuses a change to any character, unless the model stays the same', () => {
    let refused = 0;
    for (let at = 0; at < TEXT.length; at++) {
      const edited = TEXT.slice(0, at) + (TEXT[at] === '7' ? '3' : '7') + TEXT.slice(at + 1);
      let loaded;
      try {
        loaded = loadModel(edited);
      } catch (error) {
        expect(error.code).toBe('invalid-model');
        refused++;
      }
      // A 17th digit may not alter the number.
      if (loaded) expect(loaded).toStrictEqual(model);
    }
    expect(refused).toBeGreaterThan(0.95 * TEXT.length);
  });

  it.each(
    [
      [TEXT.replace('"pca"', '"ica"'), /edited or damaged: its checksum/],
      [TEXT.replace(/"checksum":"\w+",/, ''), /checksum/],
      [TEXT.replace('"version":1', '"version":2'), /version 2, which is newer.*Upgrade/],
      [TEXT.replace('"version":1', '"version":"1"'), /version is the text "1"/],
      [TEXT + TEXT, /not valid JSON/],
      [`{"format":"mercer-model","version":1,"model":{"a":${'['.repeat(1e5)}${']'.repeat(1e5)}}}`, /nested/],
      ['{"format":"mercer-model","version":1}', /model is missing/],
      [' \n', /is empty/],
      ['model.json', /not a saved model. Pass the content/],
      [JSON.stringify(model), /not a saved model.*saveModel/],
      [JSON.parse(TEXT), /JSON\.stringify/],
      [Buffer.from(TEXT), /UTF-8/],
      [undefined, /Pass the string/],
      [rewritten((m) => (m.kind = 'forest')), /kind "forest".*Upgrade/],
      [rewritten((m) => (m.kind = 'constructor')), /kind "constructor"/],
      [rewritten((m) => delete m.kind), /model\.kind is missing/],
      [rewritten((m) => delete m.method), /model\.method is missing/],
      [rewritten((m) => (m.unmixing = [[1]])), /model\.unmixing is an array of 1, but must be a matrix/],
      [rewritten((m) => Object.assign(m.unmixing, { rows: 0, data: [] })), /at least one number/],
      [rewritten((m) => (m.unmixing.rows = 1e12)), /unmixing\.data is an array of 6, but must be 1000000000000 × 3/],
      [rewritten((m) => (m.unmixing.cols = -3)), /unmixing\.cols is -3/],
      [rewritten((m) => (m.mixing = m.unmixing)), /mixing is 2 × 3, but must be 3 × 2/],
      [rewritten((m) => m.mean.data.pop()), /mean has length 2/],
      [rewritten((m) => (m.mean.data[1] = '4')), /mean\.data\[1\] is the text "4"/],
      [rewritten((m) => (m.mean.data[1] = null)).replace('null', '1e999'), /mean\.data\[1\] is Infinity/],
      [rewritten((m) => (m['\x1b[2J'] = null)).replace('null', '1e999'), /model\["\\u001b\[2J"\] is Infinity/],
      [rewritten((m) => (m.mean.$type = 'tensor')), /\$type of model\.mean/],
      [rewritten((m) => m.names.pop()), /names is an array of 2/],
      [rewritten((m) => (m.diagnostics.warnings = [1])), /model\.diagnostics/],
    ].map((row) => row.reverse()),
  )('names the cause: %s', (cause, text) => {
    expectError(() => loadModel(text), 'invalid-model', cause);
  });

  it('refuses a text that is too large for the memory limit, as saveModel does', () => {
    configure({ memoryLimit: 8 * TEXT.length });
    expect(loadModel(saveModel(model))).toStrictEqual(model);
    configure({ memoryLimit: 4096 });
    expectError(() => loadModel(TEXT), 'invalid-model', /too large: it takes .* may take 0\.5 KiB.*configure/);
    expectError(() => saveModel(model), 'too-large', /may take 0\.5 KiB/);
  });
});

describe('saveModel', () => {
  const cycle = {};
  cycle.self = cycle;

  it.each([
    [/saveModel\(result\.model\)/, separate(simulatedRecording({ rows: 300 }).data)],
    [/undefined, which is not a fitted model/, undefined],
    [/not a fitted model/, TEXT],
    [/not a fitted model/, model.unmixing],
    [/model\.unmixing is an object, but must be a matrix/, JSON.parse(JSON.stringify(model))],
    [/model\.mean\[1\] is NaN/, withExtras({ mean: Float64Array.of(0, NaN, 0) })],
    [/model\.contrast is Infinity/, withExtras({ contrast: Infinity })],
    [/model\.g is a function/, withExtras({ g: Math.tanh })],
    [/model\.table is an object/, withExtras({ table: new Map() })],
    [/model\.inner has hidden members/, withExtras({ inner: model })],
    [/nested/, withExtras({ cycle })],
  ])('refuses what could not be loaded: %s', (cause, value) => {
    expectError(() => saveModel(value), 'invalid-model', cause);
  });
});

it('refuses a model of another kind than the one asked for', () => {
  expect(loadModel(TEXT, 'linear-separation').method).toBe('pca');
  expectError(() => loadModel(TEXT, 'graph'), 'invalid-model', /kind "linear-separation", not .*graph/);
});

it.each([
  ['graph', (model) => ({ ...model, nodes: model.nodes.slice(1) }), /must be one of the nodes/],
  ['graph', (model) => ({ ...model, network: { ...model.network, parents: [[], [], [3]] } }), /parents\[2\]\[0\]/],
  ['graph', (model) => ({ ...model, network: { ...model.network, parents: [[], [], [0]] } }), /weights is .* must be/],
  ['projection', (model) => ({ ...model, map: { ...model.map, offset: new Float64Array(2) } }), /offset has length 2/],
  ['regression', (model) => ({ ...model, map: { ...model.map, through: undefined } }), /weights is .* must be 1 × 1/],
  ['alignment', (model) => ({ ...model, maps: [{}] }), /maps\[0\].encoding is missing/],
])('refuses a %s whose parts disagree', (kind, damage, message) => {
  const whole = loadModel(readFileSync(`${import.meta.dirname}/fixtures/v1-${kind}.model.json`, 'utf8'));
  expectError(() => saveModel(damage(whole)), 'invalid-model', message);
});
