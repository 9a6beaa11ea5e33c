// What users can import, and the entries of package.json that follow from it.

/** The folders of `src/` whose `index.ts` is public; '' is the root. After a change, run `npm run api`. */
export const SUBPATHS = ['', 'linalg', 'datasets', 'io', 'audio', 'plot', 'parallel', 'queue'];

/**
 * @param {string} subpath
 * @returns {string} Its entry in the sources and in each tree of `dist/`, without the extension.
 */
export function entryOf(subpath) {
  return subpath === '' ? 'src/index' : `src/${subpath}/index`;
}

/**
 * @param {string} subpath
 * @returns {string} What a user imports.
 */
export function specifierOf(subpath) {
  return subpath === '' ? 'mercer' : `mercer/${subpath}`;
}

/**
 * The first condition that a resolver knows wins. `module` (bundlers) and `module-sync` (Node) serve `import` and
 * `require` alike, so a program that uses both still gets one copy of the library.
 * @param {string} subpath
 * @returns {object}
 */
function conditionsOf(subpath) {
  /** @type {(tree: string, extension?: string) => string} */
  const inTree = (tree, extension = 'js') => `./dist/${tree}/${entryOf(subpath)}.${extension}`;
  const types = inTree('esm', 'd.ts');
  return {
    workerd: { types, default: inTree('workerd') },
    'edge-light': { types, default: inTree('edge-light') },
    module: inTree('esm'),
    'module-sync': { types, default: inTree('bundled') },
    import: { types, node: inTree('bundled'), default: inTree('esm') },
    require: { types: inTree('cjs', 'd.ts'), default: inTree('cjs') },
  };
}

/**
 * `typesVersions` serves TypeScript projects whose module resolution predates `exports`.
 * @returns {{ exports: object, typesVersions: object }}
 */
export function manifestEntries() {
  const named = SUBPATHS.filter((subpath) => subpath !== '');
  return {
    exports: {
      ...Object.fromEntries(SUBPATHS.map((subpath) => [subpath === '' ? '.' : `./${subpath}`, conditionsOf(subpath)])),
      './package.json': './package.json',
    },
    typesVersions: {
      '*': Object.fromEntries(named.map((subpath) => [subpath, [`./dist/cjs/${entryOf(subpath)}.d.ts`]])),
    },
  };
}
