import { expect, it } from 'vitest';
import { mixedCall, PERIOD } from '../../bench/speed/mixed-calls.js';
import { heap, kernels } from '../../bindings/memory.js';
import { workspaceInUse } from '../../bindings/workspace.js';
import { inPlainWorkspace } from '../support/hostile-workspace.js';
import { list } from '../support/plain.js';

const bits = (outcome) => (typeof outcome === 'string' ? outcome : Buffer.from(outcome.buffer).toString('base64'));

it('keeps its memory and its results over 10,000 calls of changing shapes, a tenth of which throw or are cancelled', () => {
  inPlainWorkspace(() => {
    const first = list(PERIOD, mixedCall);
    const failures = first.filter((outcome) => typeof outcome === 'string');
    expect(failures).toHaveLength(PERIOD / 10);
    expect(new Set(failures)).toEqual(new Set(['cancelled', 'invalid-option', 'invalid-input']));

    const [expected, instance, size] = [first.map(bits), kernels(), heap().byteLength];
    for (let call = PERIOD; call < 10_000; call++) expect(bits(mixedCall(call))).toBe(expected[call % PERIOD]);
    expect([kernels() === instance, heap().byteLength, workspaceInUse()]).toEqual([true, size, 0]);
  });
});
