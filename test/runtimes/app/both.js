import { createRequire } from 'node:module';
import { configure, Matrix } from 'mercer';

const required = createRequire(import.meta.url)('mercer');
configure({ memoryLimit: 12345 });
console.log(JSON.stringify({ ...required.configure(), sameClass: required.Matrix === Matrix }));
