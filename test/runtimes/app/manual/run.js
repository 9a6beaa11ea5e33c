// Runs modules one after another, each in its own folder, and writes the errors by path to errors.json.
// One process serves them all, since starting the library anew would cost more than most of them do.

import { writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { pathToFileURL } from 'node:url';
import { configure } from 'mercer';
import { serveQueue } from 'mercer/queue';
import { variables } from './samples.js';

const [home, settings] = [process.cwd(), configure({})];
const service = await serveQueue({ url: process.env.REDIS_URL, workers: 1 });
Object.assign(globalThis, variables);

const errors = {};
for (const path of process.argv.slice(2)) {
  process.chdir(dirname(path));
  errors[path] = await import(pathToFileURL(path).href).then(
    () => null,
    (error) => String(error),
  );
  configure(settings);
}
await service.close();
writeFileSync(`${home}/errors.json`, JSON.stringify(errors));
