// Writes a graph in Graphviz's language.

import { escapeControls } from '../core/errors.js';
import type { GraphFields } from '../models/graph/index.js';

/** Graphviz acts on backslashes and on HTML entities in a label. */
function quoteLabel(name: string): string {
  return `"${escapeControls(name).replace(/[\\"]/g, '\\$&').replaceAll('&', '&amp;')}"`;
}

export function writeDot({ nodes, edges }: Pick<GraphFields, 'nodes' | 'edges'>): string {
  const ids = new Map(nodes.map((node, j) => [node, `n${String(j + 1)}`]));
  const lines = [
    ...Array.from(ids, ([node, id]) => `${id} [label=${quoteLabel(String(node))}]`),
    ...edges.map(
      ({ from, to, strength, directed }) =>
        `${[from, to].map((node) => ids.get(node)).join(' -> ')} [label="${strength.toFixed(3)}"${directed ? '' : ', dir=none'}]`,
    ),
  ];
  return `digraph {\n${lines.map((line) => `  ${line};\n`).join('')}}\n`;
}
