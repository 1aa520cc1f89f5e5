import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { CACHE, ROOT } from '../../scripts/build/catalogue.ts';
import { run, temporaryFolder } from '../support/tools.ts';

const NO_KEYS = { PATH: process.env.PATH, HOME: process.env.HOME };

describe("the README's", () => {
  it('example prints what it says', async () => {
    const [, code] = /```js\n([\s\S]*?)```/.exec(readFileSync(join(ROOT, 'README.md'), 'utf8'));
    // Inside the package, its own name resolves to it.
    mkdirSync(CACHE, { recursive: true });
    writeFileSync(join(CACHE, 'readme-example.js'), code);
    const { stdout } = await run(process.execPath, [join(CACHE, 'readme-example.js')], { env: NO_KEYS });
    expect(stdout.trim()).toBe(/\/\/ Prints (.*)/.exec(code)[1]);
  });

  it('demo searches and speaks with no key, and makes no transcript up', async () => {
    const file = join(temporaryFolder().path, 'demo.wav');
    const { stdout } = await run('npm', ['run', 'demo', '--', file], { cwd: ROOT, env: NO_KEYS });
    expect(stdout).toMatch(/Stored 250 countries[\s\S]*Switzerland[\s\S]*France[\s\S]*Belgium[\s\S]*eSpeak/);
    const wav = readFileSync(file);
    expect([wav.toString('latin1', 0, 4), wav.readUInt32LE(40)]).toEqual(['RIFF', wav.length - 44]);
    expect(wav.length).toBeGreaterThan(2 * 2 * 22_050);
    const hasRecogniser = await run('python3', ['-c', 'import pocketsphinx'], { env: NO_KEYS }).then(
      Boolean,
      () => false,
    );
    expect(stdout).toMatch(hasRecogniser ? /PocketSphinx[\s\S]*Heard: "\w/ : /Nothing was transcribed.*\n$/);
  });
});
