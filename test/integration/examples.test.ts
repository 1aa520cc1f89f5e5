import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import * as deepgram from '../scenarios/tts-deepgram.ts';
import * as elevenlabs from '../scenarios/tts-elevenlabs.ts';
import { built } from '../support/components.ts';
import { copyOfExamples, postText } from '../support/examples.ts';
import { freePort } from '../support/server.ts';
import { pythonWith, run, startProcess, WASH_IS_READY, wac, wash, wasmtime } from '../support/tools.ts';

let folder;
let env;

beforeAll(async () => {
  const componentizePy = join((await pythonWith('componentize-py==0.25.1')).bin, 'componentize-py');
  ({ folder, env } = copyOfExamples('integration', [await wasmtime(), await wac(), await wash(), componentizePy]));
});

async function expectSpeech(port, vendor) {
  const { status, body } = await postText(port, 'Good morning.');
  expect([status, body.toString('latin1', 0, 4)], body.toString('utf8', 0, 300)).toEqual([200, 'RIFF']);
  expect(vendor.requests.at(-1).json().text).toBe('Good morning.');
  expect(JSON.parse((await postText(port, ' ')).body).tag).toBe('invalid-text');
}

describe('the HTTP app', () => {
  it.each([['tts-deepgram', deepgram.start]])('speaks through %s on Wasmtime', async (provider, start) => {
    await built(provider);
    const [vendor, port] = [await start(), await freePort()];
    await startProcess(join(folder, 'wasmtime/run.sh'), [], {
      port,
      env: { ...env, ...vendor.env, PROVIDER: provider, PORT: port },
    });
    await expectSpeech(port, vendor);
  });

  it('speaks under wash dev', async () => {
    const [vendor, port] = [await elevenlabs.start(), await freePort()];
    const cwd = join(folder, 'wasmcloud');
    const config = join(cwd, '.wash/config.yaml');
    writeFileSync(config, readFileSync(config, 'utf8').replace(':8000', `:${port}`));
    writeFileSync(
      join(cwd, '.env'),
      Object.entries(vendor.env)
        .map(([name, value]) => `${name}=${value}\n`)
        .join(''),
      { mode: 0o600 },
    );
    await startProcess('wash', ['dev'], { port, cwd, env, says: WASH_IS_READY });
    await expectSpeech(port, vendor);
  });
});

describe('the Python caller', () => {
  it('stores and searches through a component written in TypeScript', async () => {
    const { stdout } = await run(join(folder, 'python/run.sh'), [], { env });
    expect(stdout.trim()).toBe('ok(["red", "orange"])');
  });
});
