import { subpaths } from './subpaths.js';

Object.assign(window, { mercer: subpaths.mercer, parallel: subpaths['mercer/parallel'] });
