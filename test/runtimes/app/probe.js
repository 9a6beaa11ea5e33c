// What every runtime is asked to do. It imports nothing, so that each entry can load the package in its own way.

/** `subpaths` maps each specifier to its module. `saved` is a model that was fitted in Node. */
export function probe(subpaths, { rows, saved }) {
  const { configure, fastICA, loadModel, MercerError, saveModel, separate } = subpaths.mercer;
  const { sources, model } = separate(rows);

  const settings = configure();
  configure({ memoryLimit: 64 });
  let refusal;
  try {
    subpaths['mercer/linalg'].svd(rows);
  } catch (error) {
    refusal = error instanceof MercerError && error.code;
  }
  configure(settings);

  const names = (module) => Object.keys(module).sort();
  return {
    exports: Object.fromEntries(Object.entries(subpaths).map(([specifier, module]) => [specifier, names(module)])),
    memoryLimit: settings.memoryLimit,
    refusal,
    unmixing: fastICA(rows).unmixing.toArray(),
    sources: sources.toArray(),
    saved: saveModel(model),
    applied: loadModel(saved).transform(rows).toArray(),
  };
}
