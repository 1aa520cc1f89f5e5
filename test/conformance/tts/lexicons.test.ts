import { parseXml } from '@rgrove/parse-xml';
import { describe, expect, it } from 'vitest';
import { errorOf } from '../../support/components.ts';
import { drain, plain, setUpTts, TTS_TARGETS } from '../../support/tts.ts';

const entry = (word, pronunciation, partOfSpeech?) => ({ word, pronunciation, partOfSpeech });

describe.each(TTS_TARGETS)('$name lexicons', ({ name }) => {
  async function setUp() {
    const setting = await setUpTts(name);
    const heard = async (text) => (await setting.speak(text)) && setting.vendor.said.at(-1);
    return { ...setting, heard, create: (...args) => setting.tts.advanced.createLexicon(...args) };
  }

  it.each(['en-US', 'EN'])('in %s changes whole words, and follows each edit', async (language) => {
    const { create, heard } = await setUp();
    const lexicon = await create('terms', language, [entry('SQL', 'sequel')]);
    expect(await heard('SQL and MySQL, or GIF')).toBe('sequel and MySQL, or GIF');
    await lexicon.addEntry('GIF', 'jif');
    await lexicon.addEntry('SQL', 'ess queue ell');
    expect([await lexicon.getEntryCount(), await heard('SQL or GIF')]).toEqual([2, 'ess queue ell or jif']);
    await lexicon.removeEntry('SQL');
    expect(await heard('SQL or GIF')).toBe('SQL or jif');
    await lexicon.removeEntry('GIF');
    expect(await heard('SQL or GIF')).toBe('SQL or GIF');
  });

  it('leaves other languages alone', async () => {
    const { create, heard } = await setUp();
    await create('begriffe', 'de-DE', [entry('SQL', 'Esskuhell')]);
    expect(await heard('SQL')).toBe('SQL');
  });

  it('applies more lexicons than one request may name, the newest first', async () => {
    const { create, heard } = await setUp();
    for (let n = 0; n < 7; n++)
      await create(`list ${n}`, 'en-US', [entry(`w${n}`, `said${n}`), entry('all', `from${n}`)]);
    expect(await heard('w0 w3 w6 all')).toBe('said0 said3 said6 from6');
  });

  it('applies to streams', async () => {
    const { create, tts, voice, vendor } = await setUp();
    await create('terms', 'en-US', [entry('SQL', 'sequel')]);
    const stream = await tts.streaming.createStream(voice, undefined);
    for (const fragment of ['I like S', 'QL']) await stream.sendText(plain(fragment));
    await stream.finish();
    await drain(() => stream.receiveChunk());
    expect(vendor.said).toEqual(['I like sequel']);
  });

  it('exports PLS in which text stays text', async () => {
    const { create } = await setUp();
    const lexicon = await create('a <name>', 'en_us', [
      entry('R&D </x>', '"are" & dee'),
      entry('read', '/ɹɛd/', 'past verb'),
    ]);
    const { root } = parseXml(await lexicon.exportContent());
    expect(root.attributes).toMatchObject({ alphabet: 'ipa', 'xml:lang': 'en-US' });
    const lexemes = root.children.filter((node) => node.name === 'lexeme');
    expect(lexemes.map(({ children }) => children.map((node) => `${node.name}: ${node.text}`))).toEqual([
      ['grapheme: R&D </x>', 'alias: "are" & dee'],
      ['grapheme: read', 'phoneme: ɹɛd'],
    ]);
    expect([await lexicon.getName(), await lexicon.getLanguage()]).toEqual(['a <name>', 'en-US']);
  });

  it('refuses bad entries, and changes nothing', async () => {
    const { create, heard } = await setUp();
    const lexicon = await create('terms', 'en-US', [entry('SQL', 'sequel')]);
    expect((await errorOf(lexicon.addEntry(' ', 'x'))).tag).toBe('invalid-text');
    expect((await errorOf(lexicon.addEntry('x', '//'))).tag).toBe('invalid-text');
    expect((await errorOf(lexicon.removeEntry('absent'))).val).toContain('absent');
    expect((await errorOf(create('two', 'en', [entry('a', 'b'), entry('a', 'c')]))).val).toContain(
      'two pronunciations',
    );
    expect((await errorOf(create('terms', '??', undefined))).tag).toBe('unsupported-language');
    expect([await lexicon.getEntryCount(), await heard('SQL')]).toEqual([1, 'sequel']);
  });

  it('replaces a lexicon of the same name', async () => {
    const { create, heard } = await setUp();
    const old = await create('terms', 'en-US', [entry('SQL', 'sequel')]);
    await create('terms', 'en-US', [entry('GIF', 'jif')]);
    expect(await heard('SQL GIF')).toBe('SQL jif');
    expect((await errorOf(old.addEntry('a', 'b'))).val).toContain('replaced');
  });
});
