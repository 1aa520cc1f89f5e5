import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { componentNames, ROOT } from '../../scripts/build/catalogue.ts';
import { fromSources } from '../support/components.ts';
import { settingsPage, supportPage, supportSummary } from '../support/doc-tables.ts';
import { PAGES } from '../support/manual.ts';

const descriptions = await Promise.all(
  componentNames().map(async (name) => (await fromSources(name, {})).provider.describe()),
);
const read = (path) => readFileSync(join(ROOT, path), 'utf8');

describe('the generated tables are up to date (npm run build:docs)', () => {
  it('on the support page', () => expect(supportPage(descriptions)).toMatchFileSnapshot(join(ROOT, 'docs/support.md')));

  it('on the settings page', () =>
    expect(settingsPage(descriptions)).toMatchFileSnapshot(join(ROOT, 'docs/settings.md')));

  it('in the README', async () => {
    const block = /(?<=<!-- support -->\n)[\s\S]*?(?=<!-- \/support -->)/;
    expect(read('README.md')).toMatch(block);
    await expect(read('README.md').replace(block, `\n${supportSummary(descriptions)}\n\n`)).toMatchFileSnapshot(
      join(ROOT, 'README.md'),
    );
  });
});

describe('the manual', () => {
  const anchorsOf = (page) =>
    [...read(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );

  it.each(PAGES)('has no dead link in %s', (page) => {
    const links = [...read(page).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)];
    const dead = links.filter(([, file, anchor]) => {
      const target = file ? join(dirname(page), file) : page;
      return !existsSync(join(ROOT, target)) || (anchor && !anchorsOf(target).includes(anchor));
    });
    expect(dead.map(([link]) => link)).toEqual([]);
  });
});
