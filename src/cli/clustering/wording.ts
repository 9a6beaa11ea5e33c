// The library's advice names its options. The command has flags for them.

import type { RunOptions } from '../../core/diagnostics.js';
import { MercerError } from '../../core/errors.js';
import type { Clusters } from '../../tasks/cluster.js';
import { displayName } from '../arguments.js';
import { runInCommandWords } from '../dependence/wording.js';
import type { Share } from '../share.js';
import type { TaskFlags } from '../task.js';

function withFlags(message: string): string {
  return message
    .replace(/Set clusters if you know it\.$/, 'Set --clusters if you know it.')
    .replace(/(?<=[Ll]ower )maxRows(?=[\w ,]*\.$)/, '--max-rows')
    .replace(/(?<=Try|Link) more neighbours(?=[\w ,-]*\.$)/, ' more --neighbours');
}

export async function runClustering(
  file: string,
  flags: TaskFlags,
  work: (options: RunOptions, share: Share) => Promise<Clusters>,
): Promise<Clusters> {
  try {
    const result = await runInCommandWords(file, flags, { X: displayName(file) }, work);
    const warnings = result.diagnostics.warnings.map((found) => ({ ...found, message: withFlags(found.message) }));
    return { ...result, diagnostics: { ...result.diagnostics, warnings } };
  } catch (cause) {
    throw cause instanceof MercerError ? new MercerError(cause.code, withFlags(cause.message), { cause }) : cause;
  }
}
