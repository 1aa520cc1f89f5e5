import { describe, expect, it } from 'vitest';
import { testInstance } from '../support/test-instance.ts';

const KEY = { name: 'SOME_KEY', description: 'A key.', secret: true };

describe('settings', () => {
  it('trims spaces and line ends, and takes an empty value as unset', () => {
    const live = testInstance({
      TTS_PROVIDER_TIMEOUT: ' 2.5\r\n',
      TTS_PROVIDER_MAX_RETRIES: '  ',
      TTS_PROVIDER_LOG_LEVEL: 'DEBUG',
    }).live();
    expect(live).toMatchObject({ timeoutMs: 2500, maxRetries: 3, logLevel: 'debug', endpoint: undefined });
  });

  it.each([
    ['TTS_PROVIDER_TIMEOUT', '30s'],
    ['TTS_PROVIDER_TIMEOUT', '0'],
    ['TTS_PROVIDER_MAX_RETRIES', '1.5'],
    ['TTS_PROVIDER_CONCURRENCY', '0x10'],
    ['TTS_PROVIDER_LOG_LEVEL', 'loud'],
    ['TTS_PROVIDER_ENDPOINT', 'localhost:8080'],
    ['TTS_PROVIDER_ENDPOINT', 'http://local\nhost'],
  ])('names %s when it is %j', (name, value) => {
    expect(testInstance({ [name]: value }).live).toThrow(`${name} must be`);
  });

  it('does not quote a URL that may hold a password', () => {
    expect(testInstance({ TTS_PROVIDER_ENDPOINT: 'http://me:hunter2@localhost' }).live).toThrow(
      /^TTS_PROVIDER_ENDPOINT must be a base URL(?!.*hunter2)/,
    );
  });

  it('refuses a key with a line break in it, without showing it', () => {
    const { settings } = testInstance({ SOME_KEY: 'abcd\r\nX-Evil: 1' }).live();
    expect(() => settings.key(KEY)).toThrow(/^SOME_KEY must be one line of ASCII text$/);
  });
});

describe('the log', () => {
  it('hides secrets in each spelling, and keeps a message on one line', () => {
    const { live, lines } = testInstance({ SOME_KEY: 'a/b"cd' });
    const { settings, log } = live();
    settings.key(KEY);
    log.warn('a/b"cd\na%2Fb%22cd a/b\\"cd');
    log.info('below the level');
    expect(lines).toEqual([expect.stringMatching(/^\d{4}-\S+Z WARN test: \[hidden\] \[hidden\] \[hidden\]$/)]);
  });
});
