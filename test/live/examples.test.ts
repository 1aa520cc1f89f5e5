import { join } from 'node:path';
import { expect, it } from 'vitest';
import * as deepgram from '../scenarios/stt-deepgram.ts';
import * as elevenlabs from '../scenarios/tts-elevenlabs.ts';
import { speech } from '../stand-ins/ear.ts';
import { wavFile } from '../stand-ins/tones.ts';
import { closedAfterTest } from '../support/cleanup.ts';
import { copyOfExamples, postText } from '../support/examples.ts';
import { describeLive } from '../support/live.ts';
import { startGolem } from '../support/real-golem/server.ts';
import { startWorker } from '../support/real-golem/worker.ts';
import { freePort } from '../support/server.ts';
import { run, startProcess } from '../support/tools.ts';

describeLive('the Golem example', ['GOLEM_BIN'], () => {
  it('transcribes, stores, searches and speaks, across a restart of the server', async () => {
    const { folder, env } = copyOfExamples('golem', []);
    const cwd = join(folder, 'golem');
    await run('./prepare.sh', [], { cwd, env });
    await run(process.env.GOLEM_BIN, ['app', 'build'], { cwd, env });

    const golem = closedAfterTest(await startGolem(process.env.GOLEM_BIN));
    const [ear, voice] = [await deepgram.start(), await elevenlabs.start()];
    const { api } = await startWorker(golem, await golem.upload(join(cwd, 'golem-temp/notes.wasm'), 'example:notes'), {
      ...ear.env,
      ...voice.env,
    });
    const saying = (word) => wavFile(speech([[0, word]], 0.5, 8000), 8000);
    const notes = [await api.remember('first', saying('alfa')), await api.remember('second', saying('bravo'))];
    expect(notes).toEqual([expect.stringMatching(/alfa/i), expect.stringMatching(/bravo/i)]);

    await golem.killAndRestart();
    const [text, audio] = await api.recall('Was it bravo?');
    expect([text, Buffer.from(audio).toString('latin1', 0, 4)]).toEqual([notes[1], 'RIFF']);
    expect(ear.requests.filter(({ method }) => method === 'POST')).toHaveLength(2);
  });
});

describeLive('the Spin example', ['SPIN_BIN'], () => {
  it('speaks through the provider that it depends on', async () => {
    const { folder, env } = copyOfExamples('spin', []);
    const cwd = join(folder, 'spin');
    await run(process.env.SPIN_BIN, ['build'], { cwd, env });
    const [vendor, port] = [await elevenlabs.start(), await freePort()];
    const settings = Object.entries(vendor.env).flatMap(([name, value]) => ['--env', `${name}=${value}`]);
    const variables = { SPIN_VARIABLE_PROVIDER_URL: vendor.env.TTS_PROVIDER_ENDPOINT };
    await startProcess(process.env.SPIN_BIN, ['up', '--listen', `127.0.0.1:${port}`, ...settings], {
      port,
      cwd,
      env: { ...env, ...variables },
    });
    const { status, body } = await postText(port, 'Good morning.');
    expect([status, body.toString('latin1', 0, 4)]).toEqual([200, 'RIFF']);
  });
});
