import { job } from './job.js';
import { probe } from './probe.js';
import { subpaths } from './subpaths.js';

console.log(JSON.stringify(probe(subpaths, job)));
