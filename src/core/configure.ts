import { LARGEST_MEMORY_LIMIT, memoryLimit, setMemoryLimit } from '../../bindings/memory.js';
import { readOptions, type Rules, wholeNumber } from './options.js';

export interface Settings {
  /** Bytes that one call may use. A larger job is refused with `too-large`. Default: 2 GiB; 96 MiB in edge builds. */
  readonly memoryLimit?: number;
}

const rules: Rules<Settings> = { memoryLimit: wholeNumber(1, LARGEST_MEMORY_LIMIT) };

/**
 * Changes settings for all later calls on this thread, and returns the settings now in force.
 *
 * @example
 * configure({ memoryLimit: 256 * 2 ** 20 });
 */
export function configure(settings?: Settings): Required<Settings> {
  const chosen = readOptions('configure', settings, rules);
  if (chosen.memoryLimit !== undefined) setMemoryLimit(chosen.memoryLimit);
  return { memoryLimit: memoryLimit() };
}
