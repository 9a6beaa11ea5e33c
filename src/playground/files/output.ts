// The files that the page hands out.

import { csvPieces, type NamedValues } from '../../io/formats/text-writers.js';
import type { OutputColumns } from '../../reports/rows.js';

const PIECES_AT_ONCE = 4;

/** A name for a result of `source`, such as "trial-sources.csv" for "trial.csv.gz". It needs no quoting anywhere. */
export function outputName(source: File, ending: string): string {
  const stem = source.name.replace(/(\.\w+)?(\.gz)?$/i, '').replace(/[^\p{L}\p{N}_]+/gu, '-');
  return `${Array.from(stem.replace(/^-|-$/g, '')).slice(0, 50).join('') || 'data'}-${ending}`;
}

export function asFile(name: string, content: Uint8Array | string): File {
  return new File([content as BlobPart], name);
}

/** The page gets a turn between pieces, as a million rows take seconds. */
export async function csvOf(columns: OutputColumns | readonly NamedValues[]): Promise<Blob> {
  const parts: Blob[] = [];
  for (const piece of csvPieces('results' in columns ? [...columns.carried, ...columns.results] : columns))
    if (parts.push(new Blob([piece])) % PIECES_AT_ONCE === 0) await new Promise((resolve) => setTimeout(resolve));
  return new Blob(parts, { type: 'text/csv' });
}
