import { existsSync } from 'node:fs';
import { posix } from 'node:path';
import { expect, it } from 'vitest';
import { ROOT } from '../support/command.js';
import { PAGES, proseOf } from '../support/manual.js';

/** As GitHub makes them: a repeated heading is numbered. */
function anchorsOf(page) {
  const slugs = Array.from(proseOf(page).matchAll(/^#+ (.*)$/gm), ([, heading]) =>
    heading
      .replace(/\]\(.*?\)/g, '')
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );
  return slugs.map((slug, k) => {
    const earlier = slugs.slice(0, k).filter((other) => other === slug).length;
    return earlier === 0 ? slug : `${slug}-${earlier}`;
  });
}

function linksOf(page) {
  const prose = proseOf(page).replace(/`[^`\n]*`/g, 'code');
  return Array.from(prose.matchAll(/\]\(([^)\s]+)\)/g), ([, target]) => target)
    .filter((target) => !/^https?:/.test(target))
    .map((target) => {
      const [file, anchor] = target.split('#');
      return { page, target, anchor, path: file === '' ? page : posix.join(posix.dirname(page), file) };
    });
}

const ANCHORS = new Map(PAGES.map((page) => [page, anchorsOf(page)]));
const LINKS = PAGES.flatMap(linksOf);

it('has a file for each relative link, and a heading for each anchor', () => {
  const broken = LINKS.filter(({ path, anchor }) =>
    anchor === undefined ? !existsSync(`${ROOT}/${path}`) : !ANCHORS.get(path)?.includes(anchor),
  );
  expect(broken.map(({ page, target }) => `${page}: ${target}`)).toEqual([]);
});

it('reaches every page from the README', () => {
  const reached = new Set(['README.md']);
  for (const from of reached) for (const { page, path } of LINKS) if (page === from) reached.add(path);
  expect(PAGES.filter((page) => !reached.has(page))).toEqual([]);
});
