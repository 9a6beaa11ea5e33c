// Discrete Bayesian networks in the BIF format, as far as the benchmark networks use it.

import type { Random } from '../../../src/datasets/index.js';

interface Node {
  readonly name: string;
  readonly levels: readonly string[];
  readonly parents: readonly string[];
  /** By the parents' levels, joined by commas. */
  readonly table: ReadonlyMap<string, readonly number[]>;
}

const items = (list: string): string[] => list.split(',').map((item) => item.trim());

/** Parents come before their children. */
export function parseBif(text: string): Node[] {
  const levels = new Map(
    [...text.matchAll(/variable (\S+) \{[^{]*\{([^}]*)\}/g)].map(([, name, list]) => [name, items(list)]),
  );
  const pending = [...text.matchAll(/probability \( (\S+) \|?([^)]*)\) \{([^}]*)\}/g)].map(
    ([, name, parents, body]): Node => {
      const lines = [...body.matchAll(/(?:table()|\(([^)]*)\))([^;]*);/g)];
      const table = new Map(lines.map((line) => [items(line.at(2) ?? '').join(), items(line[3]).map(Number)]));
      return { name, levels: levels.get(name) ?? [], parents: items(parents).filter(Boolean), table };
    },
  );
  const ordered: Node[] = [];
  while (pending.length > 0) {
    ordered.push(
      ...pending.splice(
        pending.findIndex(({ parents }) => parents.every((parent) => ordered.some(({ name }) => name === parent))),
        1,
      ),
    );
  }
  return ordered;
}

export function drawRow(
  nodes: readonly Node[],
  random: Random,
): { row: Record<string, string>; logProbability: number } {
  const row: Record<string, string> = {};
  let logProbability = 0;
  for (const { name, levels, parents, table } of nodes) {
    const probabilities = table.get(parents.map((parent) => row[parent]).join()) ?? [];
    let level = 0;
    for (let left = random.uniform(); level < levels.length - 1 && left > probabilities[level]; level++)
      left -= probabilities[level];
    row[name] = levels[level];
    logProbability += Math.log(probabilities[level]);
  }
  return { row, logProbability };
}
