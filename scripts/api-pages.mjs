// Lays out the API reference as Markdown: an index, a page for each subject and each subpath, and one for the command.

import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, relative } from 'node:path';
import { readApi } from './api-types.mjs';
import { entryOf, specifierOf, SUBPATHS } from './subpaths.mjs';

/**
 * @typedef {import('typescript').Symbol} TsSymbol
 * @typedef {import('./api-types.mjs').Item} Item
 * @typedef {Item & { page: string, specifier: string | undefined }} Entry `specifier` is where it is exported, if at all.
 * @typedef {{ name: string, title: string, entries: Entry[] }} Page
 * @typedef {Map<TsSymbol, Entry>} Entries
 */

const NOTICE = 'Written from the doc comments by `npm run api`.';
/** Pages whose guide has another name. */
const GUIDES = new Map(
  Object.entries({ core: 'conventions', datasets: 'data', io: 'files', queue: 'parallel', plot: 'plots' }),
);

/** @type {(text: string) => string} */
const oneLine = (text) => text.replace(/\s+/g, ' ');
/** @type {(text: string) => string} */
const code = (text) => (text.includes('`') ? `\`\` ${text} \`\`` : `\`${text}\``);
/** @type {(item: Item) => boolean} */
const isValue = ({ kind }) => kind !== 'interface' && kind !== 'type';
/** @type {(item: Item) => boolean} */
const isOptions = ({ name }) => name.endsWith('Options');
/**
 * A type's heading has its kind, since `smic` and `Smic` would otherwise share an anchor.
 * @type {(item: Item) => string}
 */
const headingOf = ({ kind, name }) => (kind === 'function' ? name : `${kind} ${name}`);
/** @type {(entry: Entry, from: string) => string} */
const addressOf = (entry, from) =>
  `${entry.page === from ? '' : `${entry.page}.md`}#${headingOf(entry).toLowerCase().replace(' ', '-')}`;

/**
 * @param {readonly string[]} header
 * @param {readonly (readonly string[])[]} rows
 * @returns {string}
 */
function table(header, rows) {
  const lines = [header, header.map(() => '---'), ...rows];
  return lines
    .map((cells) => `| ${cells.map((cell) => oneLine(cell).replaceAll('|', '\\|')).join(' | ')} |`)
    .join('\n');
}

/**
 * Each function comes before the types that it is the first to mention. Types that are not exported are described too,
 * since a change to them breaks a user just the same.
 * @returns {{ pages: Page[], entries: Entries }}
 */
function gather() {
  const api = readApi(SUBPATHS.map((subpath) => `${entryOf(subpath)}.ts`));
  const subjects = readdirSync('src/api')
    .sort()
    .map((file) => ({ name: basename(file, '.ts'), subpath: '', file: `src/api/${file}` }));
  const subpaths = SUBPATHS.map((subpath) => ({ name: subpath || 'core', subpath, file: `${entryOf(subpath)}.ts` }));
  /** @type {Map<TsSymbol, { page: string, specifier: string }>} */
  const homes = new Map();
  for (const { name, subpath, file } of [...subjects, ...subpaths]) {
    for (const symbol of api.exportsOf(file)) {
      if (!homes.has(symbol)) homes.set(symbol, { page: name, specifier: specifierOf(subpath) });
    }
  }

  /** @type {Entries} */
  const entries = new Map();
  /** @type {(symbol: TsSymbol, page: string) => Entry[]} */
  const place = (symbol, page) => {
    const home = homes.get(symbol);
    if (entries.has(symbol) || (home !== undefined && home.page !== page)) return [];
    const entry = { ...api.describe(symbol), page, specifier: home?.specifier };
    entries.set(symbol, entry);
    return [entry, ...entry.mentions.flatMap((type) => place(type, page))];
  };
  const pages = [subpaths[0], ...subjects, ...subpaths.slice(1)].map(({ name, subpath, file }) => {
    const symbols = api.exportsOf(file);
    const values = symbols.filter((symbol) => isValue(api.describe(symbol)));
    return {
      name,
      title: code(specifierOf(subpath)) + (subpath === '' ? `: ${name}` : ''),
      entries: [...values, ...symbols].flatMap((symbol) => place(symbol, name)),
    };
  });
  return { pages: pages.filter((page) => page.entries.length > 0), entries };
}

/**
 * @param {string} example
 * @param {Entries} entries
 * @returns {string} A block with the imports that the example needs.
 */
function exampleBlock(example, entries) {
  const bare = example.replace(/\/\/ .*|'[^']*'/g, '');
  const used = [...entries.values()].filter(
    (entry) =>
      isValue(entry) && new RegExp(`(?<![.\\w])${entry.name}(\\(|\\.\\w)|(instanceof|:) ${entry.name}\\b`).test(bare),
  );
  const imports = SUBPATHS.map(specifierOf).flatMap((specifier) => {
    const names = used.filter((entry) => entry.specifier === specifier).map(({ name }) => name);
    return names.length === 0 ? [] : [`import { ${names.sort().join(', ')} } from '${specifier}';`];
  });
  return ['```js', ...imports, '', example, '```'].join('\n');
}

/**
 * @param {string} comment It ends in "Default: …", or marks a choice as "`'x'` (the default)".
 * @returns {[meaning: string, preset: string]}
 */
function splitDefault(comment) {
  const [meaning, ...stated] = comment.split(/ ?\bDefault: /);
  const marked = /(`[^`]+`)[^`]*[(,] ?the default\)/.exec(comment);
  return [meaning, stated.length > 0 ? stated.join(' ').replace(/\.$/, '') : (marked?.[1] ?? '')];
}

/**
 * @param {Entry} entry
 * @param {Entries} entries
 * @returns {string}
 */
function memberTable(entry, entries) {
  const rows = entry.members.map(({ name, type, comment, mentions }) => {
    const target = mentions.map((symbol) => entries.get(symbol)).find((other) => other && type.includes(other.name));
    const linked = target === undefined ? code(type) : `[${code(type)}](${addressOf(target, entry.page)})`;
    if (!isOptions(entry)) return [code(name), linked, comment];
    const [meaning, preset] = splitDefault(oneLine(comment));
    return [code(name.replace(/\?$/, '')), linked, meaning, name.endsWith('?') ? preset : 'required'];
  });
  return table(isOptions(entry) ? ['Option', 'Type', 'Meaning', 'Default'] : ['Member', 'Type', 'Meaning'], rows);
}

/**
 * @param {Entry} entry
 * @param {Entries} entries
 * @returns {string[]} Paragraphs.
 */
function describeEntry(entry, entries) {
  const types = entry.mentions.flatMap((symbol) => entries.get(symbol) ?? []);
  const links = types.map((type) => `[${code(type.name)}](${addressOf(type, entry.page)})`);
  return [
    `${isValue(entry) ? '##' : '###'} ${headingOf(entry)}`,
    ...entry.signatures.map(code),
    [entry.comment, entry.specifier === undefined ? 'Not exported.' : ''].join(' ').trim(),
    ...entry.examples.map((example) => exampleBlock(example, entries)),
    entry.members.length > 0 ? memberTable(entry, entries) : links.length > 0 ? `Types: ${links.join(', ')}.` : '',
  ].filter((paragraph) => paragraph !== '');
}

/**
 * @param {Page} page
 * @returns {string} A sentence that links its guide, if it has one.
 */
function guideOf({ name }) {
  const file = `${GUIDES.get(name) ?? name}.md`;
  if (!existsSync(`docs/${file}`)) return '';
  return ` Guide: [${readFileSync(`docs/${file}`, 'utf8').split(/\r?\n/)[0].slice(2)}](../${file}).`;
}

/**
 * @param {import('commander').Command} command
 * @param {string} prefix
 * @returns {string[]} Paragraphs.
 */
function describeCommand(command, prefix) {
  const name = `${prefix}${command.name()}`;
  const help = command.createHelp();
  const rows = [
    ...command.registeredArguments.map((argument) => [code(argument.name()), help.argumentDescription(argument)]),
    ...command.options.map((option) => [code(option.flags), help.optionDescription(option)]),
  ];
  return [
    `## ${name}`,
    code(`${name} ${command.usage()}`),
    command.description(),
    ...(rows.length === 0 ? [] : [table(['Argument or flag', 'Meaning'], rows)]),
    ...command.commands.flatMap((child) => describeCommand(child, `${name} `)),
  ];
}

/**
 * @param {Page} page
 * @returns {string[]} Its paragraphs of the index: each function, with the first sentence about it.
 */
function summarize({ name, title, entries }) {
  const rows = entries
    .filter(isValue)
    .map((entry) => [
      `[${code(entry.name)}](api/${addressOf(entry, '')})`,
      oneLine(entry.comment).split(/(?<=[^A-Z]\.) (?=[A-Z`])/)[0],
    ]);
  return [`## [${title}](api/${name}.md)`, table(['Export', 'Does'], rows)];
}

/**
 * @param {Entry} entry
 * @returns {string[]} What its doc comments lack.
 */
function gapsOf(entry) {
  const file = relative('.', entry.symbol.declarations?.[0].getSourceFile().fileName ?? '');
  const options = isOptions(entry) ? entry.members : [];
  return [
    ...(isValue(entry) && entry.comment === '' ? ['a doc comment'] : []),
    ...(entry.kind === 'function' && entry.examples.length === 0 ? ['an @example'] : []),
    ...options.filter(({ comment }) => comment === '').map(({ name }) => `a doc comment on ${name.replace('?', '')}`),
  ].map((gap) => `${file}: ${entry.name} needs ${gap}.`);
}

/**
 * @param {import('commander').Command} program
 * @returns {{ pages: Record<string, string>, gaps: string[] }} The text for each path, and the comments that are missing.
 */
export function reference(program) {
  const { pages, entries } = gather();
  /** @type {Record<string, string[]>} */
  const paragraphs = {
    'docs/api.md': [
      '# API reference',
      `${NOTICE} CI checks it, and a signature that changes or goes may break a program. [Every command and flag](api/command.md) has a page too.`,
      ...pages.flatMap(summarize),
    ],
    'docs/api/command.md': [
      '# Commands and flags',
      'Written from `--help` by `npm run api`. Guide: [The command](../command.md).',
      ...describeCommand(program, ''),
    ],
  };
  for (const page of pages) {
    paragraphs[`docs/api/${page.name}.md`] = [
      `# ${page.title}`,
      `${NOTICE} [Index](../api.md).${guideOf(page)}`,
      ...page.entries.flatMap((entry) => describeEntry(entry, entries)),
    ];
  }
  return {
    pages: Object.fromEntries(Object.entries(paragraphs).map(([path, parts]) => [path, `${parts.join('\n\n')}\n`])),
    gaps: [...entries.values()].flatMap(gapsOf),
  };
}
