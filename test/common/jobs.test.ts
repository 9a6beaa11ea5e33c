// What a pool needs of every function: jobs that stand alone, and results that survive the journey.

import { expect, it } from 'vitest';
import { withRunner } from '../../src/core/jobs.js';
import { pack, unpack } from '../../src/parallel/pack.js';
import { inPlainWorkspace } from '../support/hostile-workspace.js';
import { list } from '../support/plain.js';
import { CATALOG } from './catalog.js';

/** The only methods that a worker cannot bring back. docs/parallel.md lists them. */
const LEFT_BEHIND = { lsmi: ['ratio'], incompleteCholesky: ['features'], separateVoices: ['transform'] };

/** Hidden members too, so that a lost method shows. */
function anatomy(value) {
  if (typeof value === 'function') return 'method';
  if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return value;
  const members = Object.getOwnPropertyNames(value).filter((name) => value[name] !== undefined);
  return [value.constructor.name, Object.fromEntries(members.map((name) => [name, anatomy(value[name])]))];
}

it.each(CATALOG)('$title gives the same whoever runs its jobs', ({ name, call: callWith, data, rules }) =>
  inPlainWorkspace(() => {
    const call = (X) => callWith(X, rules?.restarts && { restarts: 2 });
    const stages = [];
    const backwards = ({ total, run }) => {
      stages.push(structuredClone(list(total, (k) => run(total - 1 - k)).reverse()));
      return structuredClone(stages.at(-1));
    };
    const result = withRunner(backwards, () => call(data));
    const packed = structuredClone(pack(result));
    expect(anatomy(unpack(packed))).toEqual(anatomy(result));
    const marks = JSON.stringify(packed).match(/(?<="\$mercer":\[")\w+/g) ?? [];
    expect(marks).toEqual(LEFT_BEHIND[name] ?? []);
    if (stages.length === 0) return;
    const expected = anatomy(call(data));
    expect(anatomy(result)).toEqual(expected);
    // As on a worker that ran none of them.
    expect(
      anatomy(
        withRunner(
          () => stages.shift(),
          () => call(data),
        ),
      ),
    ).toEqual(expected);
  }),
);
