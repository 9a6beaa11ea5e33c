// Every code block of the README and the manual, against the packed package. A fragment's free variables, and the files
// that a block names, come from app/manual/samples.js.

import { execFile } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join, relative } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { transformSync } from 'esbuild';
import { beforeAll, expect, it } from 'vitest';
import { ROOT } from '../support/command.js';
import { WORKBOOK } from '../support/files.js';
import { blocksOf, PAGES, textOf, unknownWords } from '../support/manual.js';
import { startRedis } from '../support/redis.js';
import { APP } from './support/reference.js';
import { serveWorker } from './support/workerd.js';

/** Lines of shell that are only checked for their syntax, commands and flags. The rest of their block is run. */
const NOT_RUN = [
  { line: /^npm install /, reason: 'It installs packages. The setup of these tests does that with the tarball.' },
  { line: /^npm (start|test|run)\b/, reason: 'It installs and builds in a clone, and `npm test` would never end.' },
  { line: /^redis-server /, reason: 'It serves for ever, on a fixed port or on the address of another machine.' },
  { line: /^export REDIS_URL=/, reason: 'It names a Redis that this test did not start.' },
  { line: /\bmercer worker\b/, reason: 'It serves for ever, and names a Redis that this test did not start.' },
  { line: /\bmercer playground\b/, reason: 'It serves for ever.' },
];
/** Nothing else is run, so that a new block cannot reach beyond its folder unnoticed. */
const PROGRAMS = /^((npx )?mercer|zcat|tail) /;
const ADDRESS = /:\/\/|localhost|\b\d+\.\d+\.\d+\.\d+\b/;
/** `tail -f` never ends. This one gives the file's rows as if they were appended, and then does. */
const PRELUDE = 'set -euo pipefail; tail() { command tail -n +2 "${@: -1}"; }';

const BLOCKS = PAGES.flatMap(blocksOf);
const SCRIPTS = BLOCKS.filter(({ language }) => language === 'js' || language === 'ts');
const SHELL = BLOCKS.filter(({ language }) => language === 'sh');

const isWorker = ({ code }) => /^export default/m.test(code);
const isRun = (line) => !NOT_RUN.some((entry) => entry.line.test(line));
const linesOf = ({ code }) =>
  code
    .replaceAll('\\\n', '')
    .split('\n')
    .map((line) => line.replace(/(^|\s)#.*/, '').trim())
    .filter((line) => line !== '');

// A project of its own, since the queue's optional packages must stay absent from the shared one.
const PROJECT = mkdtempSync(join(APP, 'manual-'));
const load = (path) => import(pathToFileURL(join(PROJECT, path)).href);
let samples;

beforeAll(async () => {
  cpSync(join(APP, 'node_modules'), join(PROJECT, 'node_modules'), { recursive: true, verbatimSymlinks: true });
  for (const name of ['bullmq', 'ioredis'])
    symlinkSync(join(ROOT, 'node_modules', name), join(PROJECT, 'node_modules', name));
  cpSync(join(APP, 'package.json'), join(PROJECT, 'package.json'));
  cpSync(join(APP, 'manual'), PROJECT, { recursive: true });
  samples = await load('samples.js');
});

const folders = new Map();

/** The blocks of a page share a folder, so one may read what an earlier one wrote. */
function folderOf(page) {
  if (!folders.has(page)) {
    folders.set(page, join(PROJECT, page.replace(/\W/g, '-')));
    for (const [name, content] of Object.entries({ ...samples.files, 'trial.xlsx': WORKBOOK })) {
      mkdirSync(dirname(join(folders.get(page), name)), { recursive: true });
      writeFileSync(join(folders.get(page), name), content);
    }
  }
  return folders.get(page);
}

function run(cwd, command, args, variables = {}) {
  const PATH = [join(PROJECT, 'node_modules/.bin'), process.env.PATH].join(delimiter);
  const env = { PATH, HOME: PROJECT, npm_config_offline: 'true', npm_config_update_notifier: 'false', ...variables };
  const running = promisify(execFile)(command, args, { cwd, env, timeout: 170_000 });
  running.child.stdin.end();
  return running;
}

it('finds only blocks that it can check', () => {
  const others = BLOCKS.filter(({ language }) => !['js', 'ts', 'sh', 'text'].includes(language));
  expect(others.map(({ place }) => place)).toEqual([]);
  expect(NOT_RUN.filter(({ line }) => !SHELL.flatMap(linesOf).some((text) => line.test(text)))).toEqual([]);
});

it('runs every block of JavaScript and TypeScript', async () => {
  expect(SCRIPTS.filter(({ code }) => ADDRESS.test(code)).map(({ place }) => place)).toEqual([]);
  const modules = SCRIPTS.map((block) => {
    const path = join(folderOf(block.page), `line-${block.place.split(':')[1]}.js`);
    const { code, language } = block;
    writeFileSync(path, language === 'js' ? code : transformSync(code, { loader: 'ts' }).code);
    return { ...block, path };
  });
  const inNode = modules.filter((block) => !isWorker(block));
  const { url } = await startRedis();
  await run(PROJECT, process.execPath, ['run.js', ...inNode.map(({ path }) => path)], { REDIS_URL: url });
  const errors = JSON.parse(readFileSync(join(PROJECT, 'errors.json'), 'utf8'));
  const failed = inNode.filter(({ path }) => errors[path] !== null);
  expect(failed.map(({ place, path }) => `${place}: ${errors[path]}`)).toEqual([]);

  for (const { path, place } of modules.filter(isWorker)) {
    const worker = await serveWorker(relative(APP, path));
    const response = await fetch(worker, { method: 'POST', body: JSON.stringify(samples.posted) });
    expect(response.status, `${place}: ${await response.text()}`).toBe(200);
  }
});

it.each(SHELL.filter((block) => linesOf(block).some(isRun)))('runs the shell at $place', async (block) => {
  const lines = linesOf(block).filter(isRun);
  const commands = lines.flatMap((line) => line.replace(/"[^"$`]*"/g, 'text').split(/\s*[|;&]+\s*/));
  expect(commands.filter((command) => !PROGRAMS.test(command) || ADDRESS.test(command))).toEqual([]);
  await run(folderOf(block.page), 'bash', ['-c', [PRELUDE, ...lines].join('\n')]);
});

it('checks the syntax, commands and flags of the shell that it cannot run', async () => {
  const { program } = await load('node_modules/mercer/dist/esm/src/cli/program.js');
  const { name, scripts, peerDependencies } = JSON.parse(textOf('package.json'));
  const settings = (await (await startRedis()).client.config('GET', '*')).filter((_, k) => k % 2 === 0);
  const unknownIn = {
    mercer: (words) => unknownWords(program, words),
    export: () => [],
    'redis-server': (words) => words.filter((word) => word.startsWith('--') && !settings.includes(word.slice(2))),
    npm: ([verb, ...words]) =>
      verb === 'install'
        ? words.filter((word) => word !== name && !(word in peerDependencies))
        : [verb === 'run' ? words[0] : verb].filter((script) => !(script in scripts)),
  };
  for (const block of SHELL.filter((block) => !linesOf(block).every(isRun))) {
    await run(PROJECT, 'bash', ['-n', '-c', block.code]);
    for (const line of linesOf(block).filter((line) => !isRun(line))) {
      const [command, ...words] = line.replace(/^(\w+=\S+ )*(npx )?/, '').split(/\s+/);
      expect(unknownIn[command]?.(words), `${block.place}: ${line}`).toEqual([]);
    }
  }
});
