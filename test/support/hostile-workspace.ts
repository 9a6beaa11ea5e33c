// The workspace that tests run in. Every allocation detaches all views, new and freed blocks hold NaN, and each
// block and each of its rows is fenced by guard words, which are checked when the block ends.

import { growMemory, heap } from '../../bindings/memory.js';
import { inspectWorkspace } from '../../bindings/workspace.js';

/** A NaN, so that reading a guard also spoils the result, with a payload that arithmetic would not keep. */
const GUARD = 0x7ff4dead;
/** Odd, so that rows start off the 16-byte grid. */
const MARGIN = 3;
const open = [];

function eachGuard({ address, rows, cols, stride }, visit) {
  const words = new Int32Array(heap().buffer);
  const fence = (from, to) => {
    for (let i = from; i < to; i++) visit(words, address / 4 + 2 * i);
  };
  fence(-MARGIN, 0);
  for (let i = 0; i < rows; i++) fence(i * stride + cols, (i + 1) * stride);
  fence(rows * stride, rows * stride + MARGIN);
}

const hostile = {
  margin: MARGIN,
  allocated(block) {
    growMemory(0);
    block.fill(NaN);
    eachGuard(block, (words, at) => (words[at] = words[at + 1] = GUARD));
    open.push(block);
  },
  releasing(address) {
    let broken;
    while (open.length > 0 && open.at(-1).address >= address) {
      const block = open.pop();
      eachGuard(block, (words, at) => {
        if (words[at] !== GUARD || words[at + 1] !== GUARD) broken = block;
      });
      block.fill(NaN);
    }
    if (broken) throw new Error(`A kernel wrote outside a block of ${broken.rows} × ${broken.cols}.`);
  },
};

export function useHostileWorkspace() {
  inspectWorkspace(hostile);
}

/** Runs in the workspace that users get, for simulations with too many allocations to watch. */
export function inPlainWorkspace(work) {
  inspectWorkspace(undefined);
  try {
    return work();
  } finally {
    useHostileWorkspace();
  }
}
