import { toHex } from '../../bytes/encoding.ts';
import { Failure } from '../../errors/failure.ts';
import type { Files } from '../../host/port.ts';
import type { TtsContext } from '../context.ts';
import { type Sink, sinkStep } from './sink.ts';

const attached = new WeakSet<TtsContext>();

/**
 * A host that replays calls may or may not keep a worker's files. So each change is made again when its step is
 * replayed, and is one that gives the same file either way.
 */
export async function openFile(context: TtsContext, path: string): Promise<Sink> {
  const { durable, host } = context;
  if (durable.replays && !attached.has(context)) host.files.attach();
  attached.add(context);

  async function change(action: string, args: object, make: (files: Files) => void): Promise<void> {
    let isReplay = true;
    await durable(sinkStep(action, { path, ...args }), (io) => {
      isReplay = false;
      make(io.files);
    });
    try {
      if (isReplay) make(host.files);
    } catch (thrown) {
      // The caller was told long ago that this worked, and a replay must tell them the same.
      if (!(thrown instanceof Failure)) throw thrown;
      host.log(`ERROR tts-${context.provider.name}: cannot restore long-form audio: ${thrown.message}`);
    }
  }

  const key = await durable({ ...sinkStep('key', {}), kind: 'local' }, () => toHex(host.randomBytes(6)));
  const draft = `${path}.${key}.part`;
  await change('open', {}, (files) => files.write(draft, 'replace', new Uint8Array(0)));
  let size = 0;

  return {
    async write(bytes) {
      await change('write', { offset: size, length: bytes.length }, (files) => files.write(draft, size, bytes));
      size += bytes.length;
    },
    finish: (header) =>
      change('finish', { size }, (files) => {
        files.write(draft, 0, header);
        if (files.read(draft, size - 1, 1).length === 0) {
          throw new Failure('invalid-storage', `${draft} was removed or cut short while it was being written`);
        }
        files.rename(draft, path);
      }),
    discard: () => change('discard', {}, (files) => files.remove(draft)),
  };
}
