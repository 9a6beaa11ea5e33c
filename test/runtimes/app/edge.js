// A Worker that runs the probe, or a fit of ?rows and ?cols while it watches the WebAssembly memory.

import { separate } from 'mercer';
import { Random } from 'mercer/datasets';
import { job } from './job.js';
import { probe } from './probe.js';
import { subpaths } from './subpaths.js';

let largestMemory = 0;
const { grow } = WebAssembly.Memory.prototype;
WebAssembly.Memory.prototype.grow = function (pages) {
  const before = grow.call(this, pages);
  largestMemory = Math.max(largestMemory, this.buffer.byteLength);
  return before;
};

/** Uniform sources, each column with half of the next one added. */
function fit(rows, cols) {
  const random = new Random(1);
  const data = new Float64Array(rows * cols).map(() => random.uniform());
  for (let i = 0; i < rows; i++) for (let j = 0; j + 1 < cols; j++) data[i * cols + j] += data[i * cols + j + 1] / 2;
  largestMemory = 0;
  try {
    const { sources, model, diagnostics } = separate({ data, rows, cols });
    const bytes = largestMemory + data.byteLength + sources.data.byteLength;
    return { converged: diagnostics.converged, unmixing: model.unmixing.toArray(), largestMemory, bytes };
  } catch ({ code, message }) {
    return { code, message, largestMemory };
  }
}

export default {
  fetch(request) {
    const query = new URL(request.url).searchParams;
    return Response.json(query.has('rows') ? fit(+query.get('rows'), +query.get('cols')) : probe(subpaths, job));
  },
};
