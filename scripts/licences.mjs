// The notices that must travel with the packages inside a bundle.

import { existsSync, readFileSync } from 'node:fs';

/** Packages whose notices are another's, or that carry another inside. */
const NOTICES_FROM = new Map([
  ['@assemblyscript/loader', ['assemblyscript']],
  ['@dagrejs/dagre', ['@dagrejs/dagre', '@dagrejs/graphlib']],
]);

/**
 * @param {string} name
 * @returns {string}
 */
function noticeOf(name) {
  const files = ['LICENSE', 'LICENSE.md', 'NOTICE'].filter((file) => existsSync(`node_modules/${name}/${file}`));
  // saxes states its licence in its manifest only.
  const texts = (files.length > 0 ? files : ['package.json']).map((file) =>
    readFileSync(`node_modules/${name}/${file}`, 'utf8'),
  );
  return `===== ${name} =====\n\n${texts.join('\n')}`;
}

/**
 * @param {import('esbuild').Metafile} metafile
 * @returns {string} The licence of each package that has code in the outputs.
 */
export function licences({ outputs }) {
  const names = Object.values(outputs)
    .flatMap(({ inputs }) => Object.entries(inputs))
    .filter(([, { bytesInOutput }]) => bytesInOutput > 0)
    .flatMap(([path]) => /.*node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(path)?.[1] ?? [])
    .flatMap((name) => NOTICES_FROM.get(name) ?? name);
  return [...new Set(names)].sort().map(noticeOf).join('\n');
}
