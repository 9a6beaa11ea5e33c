const subpaths = require('./subpaths.cjs');

Promise.all([import('./probe.js'), import('./job.js')]).then(([{ probe }, { job }]) => {
  console.log(JSON.stringify(probe(subpaths, job)));
});
