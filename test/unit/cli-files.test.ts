import { readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { parseEnv } from '../../cli/files/env-file.ts';
import { writeOutput } from '../../cli/files/output.ts';
import { readText } from '../../cli/files/text.ts';
import { temporaryFolder } from '../support/tools.ts';

const TEXT = 'Café €5\n\n第二 🌍';

function saved(bytes) {
  const path = join(temporaryFolder().path, 'file.txt');
  writeFileSync(path, bytes);
  return path;
}

const utf16 = (text) => Buffer.from(text, 'utf16le');

describe('a text file', () => {
  it.each([
    ['a byte-order mark', `\ufeff${TEXT}`],
    ['Windows line ends', `${TEXT.replaceAll('\n', '\r\n')}\r\n`],
    ['old Mac line ends', `${TEXT.replaceAll('\n', '\r')}\r`],
    ['UTF-16', utf16(`\ufeff${TEXT}`)],
    ['big-endian UTF-16', utf16(`\ufeff${TEXT}`).swap16()],
    ['UTF-16 and no mark', utf16(TEXT)],
  ])('reads the same with %s', async (_, bytes) => {
    expect(await readText(saved(bytes))).toBe(TEXT);
  });

  it('keeps a line end and a character whole across two reads', async () => {
    const lines = ['a'.repeat(65_535), `${'b'.repeat(65_534)}é`];
    expect(await readText(saved(lines.join('\r\n')))).toBe(lines.join('\n'));
  });

  it('in a legacy code page is refused by line, and read when its encoding is named', async () => {
    const path = saved(Buffer.from('ok\nCaf\xe9 \x805', 'latin1'));
    await expect(readText(path)).rejects.toThrow(/line 2: this is not utf-8 text.*--encoding/);
    expect(await readText(path, { encoding: 'windows-1252' })).toBe('ok\nCafé €5');
  });
});

describe('a .env file', () => {
  it('may have quotes, comments, exports and values of several lines', () => {
    const text = [
      '# keys',
      'A=plain # note',
      ' export B = "two\\nlines"',
      `C='{"k": "a\\n#`,
      `}'`,
      '',
      'D=',
      'E=a#b',
    ].join('\n');
    expect(parseEnv(text, '.env')).toEqual({ A: 'plain', B: 'two\nlines', C: '{"k": "a\\n#\n}', D: '', E: 'a#b' });
  });

  it.each(['KEY: hunter2', 'KEY="hunter2', 'KEY=“hunter2”'])(
    'has %s reported by number, without showing it',
    (line) => {
      expect(() => parseEnv(`A=1\n\n${line}`, '.env')).toThrow(/^\.env, line 3: (?!.*hunter2)/);
    },
  );
});

describe('an output file', () => {
  it('stays as it was when the run fails, with nothing left beside it', async () => {
    const path = saved('good');
    function* failing() {
      yield 'half';
      throw new Error('lost');
    }
    await expect(writeOutput(path, failing())).rejects.toThrow('lost');
    expect([readFileSync(path, 'utf8'), readdirSync(join(path, '..'))]).toEqual(['good', ['file.txt']]);
  });

  it('is written through a link', async () => {
    const path = saved('old');
    symlinkSync(path, `${path}.link`);
    await writeOutput(`${path}.link`, ['new']);
    expect(readFileSync(path, 'utf8')).toBe('new');
  });
});
