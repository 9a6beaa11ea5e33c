// The project's own pieces of the ESLint configuration.

import { builtinModules } from 'node:module';
import { dirname, relative, resolve, sep } from 'node:path';

const ROOT = resolve(import.meta.dirname, '..');

/** From the top down. A folder may import from its own layer and from those below it. */
const LAYERS = [
  ['src/cli', 'examples'],
  ['src/playground'],
  ['src/reports'],
  ['src/index.ts', 'src/index.js', 'src/api', 'src/io', 'src/plot', 'src/parallel', 'src/queue', 'src/datasets'],
  ['src/tasks'],
  ['src/separation', 'src/dependence', 'src/ratio', 'src/learning', 'src/changes', 'src/audio', 'src/linalg'],
  ['src/models'],
  ['src/numerics', 'src/neural'],
  ['src/core'],
  ['bindings'],
  ['assembly'],
];
export const NODE_ONLY = ['src/cli', 'src/queue', 'examples'];
/** The root import may pull in the loader and nothing else, so packages are for these folders only. */
const WITH_PACKAGES = [...NODE_ONLY, 'src/io', 'src/plot', 'src/parallel', 'bindings/instance.ts'];

/**
 * @param {string} path
 * @param {readonly string[]} folders
 * @returns {boolean}
 */
function isIn(path, folders) {
  const local = `${relative(ROOT, path).split(sep).join('/')}/`;
  return folders.some((folder) => local.startsWith(`${folder}/`));
}

/**
 * @param {string} file
 * @param {string} source What the file imports.
 * @returns {string | undefined} What is wrong with that.
 */
function importProblem(file, source) {
  const from = LAYERS.findIndex((folders) => isIn(file, folders));
  if (from < 0) return isIn(file, ['src']) ? 'This folder has no layer. Add it to scripts/lint-rules.mjs.' : undefined;
  if (source.startsWith('node:') || builtinModules.includes(source)) {
    return isIn(file, NODE_ONLY) ? undefined : 'This code must run outside Node too.';
  }
  if (!source.startsWith('.'))
    return isIn(file, WITH_PACKAGES) ? undefined : 'The numerical layers import no packages.';
  const to = LAYERS.findIndex((folders) => isIn(resolve(dirname(file), source), folders));
  return to >= from ? undefined : 'Imports point downward only; see docs/architecture.md.';
}

/** @type {import('eslint').Rule.RuleModule} */
export const layerRule = {
  meta: { type: 'problem', schema: [] },
  create(context) {
    /** @type {(node: import('estree').Node & { source?: import('estree').Node | null, importKind?: string }) => void} */
    const check = ({ source, importKind }) => {
      if (source?.type !== 'Literal' || (importKind === 'type' && String(source.value).startsWith('node:'))) return;
      const message = importProblem(context.physicalFilename, String(source.value));
      if (message !== undefined) context.report({ node: source, message });
    };
    return {
      ImportDeclaration: check,
      ImportExpression: check,
      ExportAllDeclaration: check,
      ExportNamedDeclaration: check,
    };
  },
};

/**
 * TypeScript's parser rejects a decorator on a function, so they are blanked, which keeps every position.
 * @type {import('eslint').Linter.Processor}
 */
export const assemblyProcessor = {
  meta: { name: 'assemblyscript' },
  preprocess: (code) => [code.replace(/^\s*@inline\b/gm, (decorator) => decorator.replace(/\S/g, ' '))],
  postprocess: (messages) => messages.flat(),
};
