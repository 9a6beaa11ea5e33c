import { job } from './job.js';
import { probe } from './probe.js';
import { subpaths } from './subpaths.js';

/** The probe's result, or what it threw. */
export function outcome() {
  try {
    return probe(subpaths, job);
  } catch ({ code, message }) {
    return { code, message };
  }
}
