import { afterEach, describe, expect, it, vi } from 'vitest';
import { heap, kernels } from '../../bindings/memory.js';
import { allocate, scope, workspaceInUse, zeros } from '../../bindings/workspace.js';
import { benchmarkMixture } from '../../src/datasets/index.js';
import { configure, fastICA, pca } from '../../src/index.js';
import { inPlainWorkspace } from '../support/hostile-workspace.js';
import { expectError, gaussian } from '../support/plain.js';

const defaults = configure();
afterEach(() => {
  configure(defaults);
  vi.unstubAllGlobals();
});

it('unwinds on a throw, and keeps outer blocks across growth', () => {
  scope(() => {
    const outer = zeros(2, 2).fill(7);
    const used = workspaceInUse();
    expect(() =>
      scope(() => {
        allocate(1000, 1000);
        throw new Error('stop');
      }),
    ).toThrow('stop');
    expect(workspaceInUse()).toBe(used);
    expect(outer.get(1, 1)).toBe(7);
  });
  expect(workspaceInUse()).toBe(0);
});

describe('the hostile workspace of the tests', () => {
  it.each([
    [0, -1],
    [0, 3],
    [2, 0],
  ])('sees a write at (%i, %i), just outside a block of 2 × 3', (i, j) => {
    expect(() => scope(() => allocate(2, 3).set(i, j, 0))).toThrow(/outside/);
  });

  it('detaches views and fills new blocks with NaN', () => {
    scope(() => {
      const view = zeros(1, 4).view();
      expect(allocate(1, 1).get(0, 0)).toBeNaN();
      expect(view.length).toBe(0);
    });
  });
});

it('lets a large memory go, does not hand it to a small job, and reuses it for a large one', () => {
  configure({ memoryLimit: 30 * 2 ** 20 });
  const large = { data: Float64Array.from({ length: 1_500_000 }, (_, i) => Math.sin(i * i)), rows: 500_000, cols: 3 };
  const instanceOf = (X) => {
    let seen;
    inPlainWorkspace(() => fastICA(X, { maxIterations: 1, onProgress: () => (seen = kernels()) }));
    return seen;
  };
  const first = instanceOf(large);
  expect(heap().byteLength).toBe(0);
  expect(instanceOf(gaussian(50, 2))).not.toBe(first);
  expect(heap().byteLength).toBeLessThan(4 * 2 ** 20);
  expect(instanceOf(large)).toBe(first);
});

it('refuses a job over the limit before it allocates, with the need, the limit and a cure', () => {
  const { data } = benchmarkMixture({ rows: 60_000, components: 4 });
  configure({ memoryLimit: 2 ** 20 });
  const before = heap().byteLength;
  expectError(() => fastICA(data), 'too-large', /60000 × 4 needs about 2\.\d+ MiB .* limit is 1 MiB\. Fit on a sample/);
  expect(heap().byteLength).toBe(before);
  expect(pca(gaussian(20, 2)).variances).toHaveLength(2);
});

it.each([
  ['no WebAssembly', undefined, /no WebAssembly\./],
  ['no SIMD', { validate: () => false }, /no WebAssembly SIMD/],
  ['a policy against compiling', { validate: WebAssembly.validate }, /wasm-unsafe-eval/],
])('names the cure in a runtime with %s', async (_, runtime, cure) => {
  vi.resetModules();
  const fresh = await import('../../src/index.js');
  const Module = function () {
    throw new Error('refused');
  };
  vi.stubGlobal('WebAssembly', runtime && { ...runtime, Module });
  expect(() => fresh.pca([[1], [2]])).toThrow(
    expect.objectContaining({ code: 'unsupported-runtime', message: expect.stringMatching(cure) }),
  );
});
