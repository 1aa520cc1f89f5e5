import { cpSync, existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { ROOT } from '../../scripts/build/catalogue.ts';
import { libraryEntries } from '../../scripts/package/entries.ts';
import { samplesIn, settingsFor } from '../support/manual.ts';
import { asUserWhoCannotWrite, NPM_ENV as env, npmInstall, tsc } from '../support/packages.ts';
import { run, temporaryFolder } from '../support/tools.ts';

const APP = `import { ComponentError, dense, load, toFilter } from 'patchbay-ai';

const { search } = await load('vector-pgvector', { env: {} });
try {
  const hits = search.searchVectors('c', { tag: 'vector', val: dense([1]) }, 1, toFilter({ a: 1 }), undefined, undefined, undefined, undefined, undefined, undefined);
  // @ts-expect-error: a score is a number, which only real types can tell.
  hits[0].score.toUpperCase();
} catch (thrown) {
  if (thrown instanceof ComponentError) console.log(thrown.tag, thrown.val);
}
`;

let outside;
let repository;

beforeAll(async () => {
  outside = temporaryFolder();
  // A repository of the files as they are now, committed or not.
  repository = join(outside.path, 'repository');
  const { stdout } = await run('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard'], { cwd: ROOT });
  for (const file of stdout.split('\0').filter(Boolean)) {
    mkdirSync(dirname(join(repository, file)), { recursive: true });
    cpSync(join(ROOT, file), join(repository, file));
  }
  const git = (...args) =>
    run('git', ['-c', 'user.name=test', '-c', 'user.email=test@example.com', ...args], { cwd: repository });
  await git('init');
  await git('add', '.');
  await git('commit', '--quiet', '--message', 'Snapshot');
});
afterAll(() => outside.close());

const SOURCES = {
  async "npm pack's tarball"() {
    await run('npm', ['ci', '--prefer-offline', '--ignore-scripts'], { cwd: repository, env });
    const { stdout } = await run('npm', ['pack', '--silent', '--pack-destination', outside.path], {
      cwd: repository,
      env,
    });
    return join(outside.path, stdout.trim().split('\n').at(-1));
  },
  'a git URL': () => `git+${pathToFileURL(repository)}`,
};

describe.each(Object.keys(SOURCES))('installed from %s into an empty folder', (source) => {
  it('imports and searches, has every subpath, and loads a component without writing into the package', async () => {
    const cwd = temporaryFolder().path;
    await npmInstall(cwd, await SOURCES[source]());

    const patchbay = async (...args) =>
      (await run(join(cwd, 'node_modules/.bin/patchbay'), args, { cwd, env: { PATH: env.PATH } })).stdout;
    writeFileSync(join(cwd, 'records.jsonl'), '{"id":"east","vector":[1,0]}\n{"id":"north","vector":[0,1]}\n');
    await patchbay('vector', 'import', 'ways', 'records.jsonl');
    expect(
      JSON.parse(await patchbay('vector', 'search', 'ways', '--vector', '[0.1,2]', '--json')).map(({ id }) => id),
    ).toEqual(['north', 'east']);

    writeFileSync(join(cwd, 'app.ts'), APP);
    const [{ code }] = samplesIn('README.md');
    writeFileSync(join(cwd, 'readme.ts'), code.replaceAll('patchbay-sdk', 'patchbay-ai'));
    await tsc(cwd, 'app.ts', 'readme.ts');
    const settings = await settingsFor(['tts-elevenlabs', 'stt-deepgram']);
    expect((await run(process.execPath, ['readme.js'], { cwd, env: settings })).stdout).toBe('new 0.6\n');
    for (const name of Object.keys(libraryEntries()))
      expect(existsSync(join(cwd, `node_modules/patchbay-ai/lib/sdk/${name}.js`))).toBe(true);

    const home = temporaryFolder().path;
    const user = await asUserWhoCannotWrite(cwd, home);
    const { stdout } = await run(user.node, ['app.js'], { ...user.options, env: { HOME: home, PATH: env.PATH } });
    expect(stdout).toMatch(/^invalid-params DATABASE_URL is not set/);
    expect(readdirSync(join(home, '.cache/patchbay'), { recursive: true })).toContainEqual(
      expect.stringMatching(/dist\/vector-pgvector\.wasm$/),
    );
    const nowhere = run(user.node, ['app.js'], { ...user.options, env: { PATCHBAY_CACHE: join(cwd, 'cache') } });
    await expect(nowhere).rejects.toThrow('there is nowhere to build components');
  });
});
