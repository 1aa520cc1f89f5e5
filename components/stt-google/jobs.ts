import * as v from 'valibot';
import { MEDIA_TYPES } from '../../shared/audio/probe.ts';
import { Failure, messageOf } from '../../shared/errors/failure.ts';
import { allPages } from '../../shared/http/paging.ts';
import type { StepContext } from '../../shared/runtime/step-context.ts';
import type { Job, JobRoute, RecognizeRequest } from '../../shared/stt/provider.ts';
import { warnOfLeftovers } from '../../shared/stt/recognition/waiting.ts';
import { googleStatus, operationFailure } from '../../shared/vendors/google-errors.ts';
import { deleteObject, googleBucket, uploadObject } from '../../shared/vendors/google-storage.ts';
import { needsVersion2, speechApi, VENDOR, version2Parent } from './api.ts';
import { bodyWithOptions, version1Config, version2Config } from './config.ts';
import { classify } from './errors.ts';
import { type Transcript, toRecognition, transcript } from './transcript.ts';

// The name goes into a path. Version 1's is a number, and version 2's a path of its own.
const name = v.pipe(v.string(), v.regex(/^([\w-]+|projects\/[\w:-][\w.:-]*\/locations\/[\w-]+\/operations\/[\w-]+)$/));
const error = v.nullish(googleStatus);

const file = v.object({ error, transcript: v.nullish(transcript), inlineResult: v.nullish(v.object({ transcript })) });
const batch = v.object({ results: v.record(v.string(), file) });
const operation = <Response extends v.GenericSchema>(response: Response) =>
  v.object({ name, done: v.nullish(v.boolean()), error, response: v.nullish(response) });

const operations = v.object({
  operations: v.nullish(v.array(v.object({ name, metadata: v.optional(v.unknown()) })), []),
  nextPageToken: v.nullish(v.string()),
});

/** Google has no idempotency key, but an operation's metadata names its audio, and that name holds our key. */
async function findOperation(io: StepContext, parent: string, uri: string): Promise<string | undefined> {
  try {
    const all = await allPages(VENDOR, async (pageToken) => {
      const page = await speechApi(io).json(`${parent}/operations`, operations, { query: { pageToken } });
      return { items: page.operations, next: page.nextPageToken };
    });
    return all.find(({ metadata }) => JSON.stringify(metadata ?? '').includes(`"${uri}"`))?.name;
  } catch (thrown) {
    io.log.warn(`could not look for a job from before the crash, so there may be two: ${messageOf(thrown)}`);
    return undefined;
  }
}

function submission(
  io: StepContext,
  request: RecognizeRequest,
  uri: string,
): { parent: string; path: string; json: object } {
  if (!needsVersion2(io, request)) {
    const json = { config: version1Config(io, request), audio: { uri } };
    return { parent: '/v1', path: '/speech:longrunningrecognize', json: bodyWithOptions(io, json) };
  }
  const json = {
    config: version2Config(io, request),
    files: [{ uri }],
    recognitionOutputConfig: { inlineResponseConfig: {} },
  };
  return { parent: version2Parent(io), path: '/recognizers/_:batchRecognize', json: bodyWithOptions(io, json) };
}

/** `undefined` while the operation runs. */
async function responseOf<Response extends v.GenericSchema>(
  io: StepContext,
  path: string,
  schema: Response,
): Promise<NonNullable<v.InferOutput<Response>> | undefined> {
  const { done, error, response } = await speechApi(io).json(path, operation(schema));
  if (error) throw operationFailure(error, classify);
  if (done && !response) throw new Failure('bad-reply', `${VENDOR} finished an operation with no result`);
  return done ? (response ?? undefined) : undefined;
}

async function transcriptOf(io: StepContext, { id }: Job): Promise<Transcript | undefined> {
  if (!id.includes('/')) return responseOf(io, `/v1/operations/${id}`, transcript);
  const response = await responseOf(io, `/v2/${id}`, batch);
  if (!response) return undefined;
  // A batch succeeds even when its one file fails.
  const [outcome] = Object.values(response.results);
  if (outcome?.error?.code) throw operationFailure(outcome.error, classify);
  if (!outcome) throw new Failure('bad-reply', `${VENDOR} finished a batch with no file in it`);
  return outcome.inlineResult?.transcript ?? outcome.transcript ?? { results: [] };
}

export const jobs: Omit<JobRoute, 'audioLimits'> = {
  when: 'past-limit',
  bucket: googleBucket,
  async start(io, request, bucket, { key, resumed }) {
    const { container, parts } = request.audio;
    const object = `patchbay/${key}.${container}`;
    const uri = `gs://${bucket}/${object}`;
    const { parent, path, json } = submission(io, request, uri);
    const earlier = resumed ? await findOperation(io, parent, uri) : undefined;
    if (earlier) return { id: earlier, bucket, object };
    try {
      await uploadObject(io, { bucket, name: object }, parts, MEDIA_TYPES[container]);
      const started = await speechApi(io).json(parent + path, v.object({ name }), { json, creates: true });
      return { id: started.name, bucket, object };
    } catch (thrown) {
      await deleteObject(io.with({ signal: undefined }), { bucket, name: object }).catch(warnOfLeftovers(io, uri));
      throw thrown;
    }
  },
  async check(io, job, { model }) {
    const reply = await transcriptOf(io, job);
    return reply && { ...toRecognition(reply), model, requestId: job.id };
  },
  cleanUp: (io, { bucket, object }) => deleteObject(io, { bucket, name: object }),
};
