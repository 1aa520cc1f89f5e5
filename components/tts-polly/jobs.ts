import {
  GetSpeechSynthesisTaskCommand,
  ListSpeechSynthesisTasksCommand,
  StartSpeechSynthesisTaskCommand,
  StartSpeechSynthesisTaskInput$,
} from '@aws-sdk/client-polly';
import * as v from 'valibot';
import { providerOptions, reserving } from '../../shared/config/provider-options.ts';
import { allPages } from '../../shared/http/paging.ts';
import { checkShape } from '../../shared/http/reply.ts';
import type { StepContext } from '../../shared/runtime/step-context.ts';
import type { Jobs } from '../../shared/tts/provider.ts';
import { inputWithOptions } from '../../shared/vendors/aws-options.ts';
import type { Polly } from './client.ts';
import { withLexicons } from './lexicons.ts';
import { inputOf } from './request.ts';

const text = v.nullish(v.string(), '');
const task = v.object({ TaskId: v.string(), TaskStatus: v.string(), TaskStatusReason: text, OutputUri: text });
const oneTask = v.object({ SynthesisTask: task });
const taskPage = v.object({ SynthesisTasks: v.array(task), NextToken: text });

export function jobs(io: StepContext, polly: Polly): Jobs {
  /** A task has no idempotency token, so ours goes into the name of its output. */
  async function findTask(key: string): Promise<string | undefined> {
    const found = await allPages('Amazon Polly', async (NextToken) => {
      const command = new ListSpeechSynthesisTasksCommand({ NextToken, MaxResults: 100 });
      const page = checkShape(await polly((client) => client.send(command)), taskPage, 'Amazon Polly');
      const items = page.SynthesisTasks.filter(({ OutputUri }) => OutputUri.includes(key));
      return { items, next: items.length > 0 ? undefined : page.NextToken };
    });
    return found[0]?.TaskId;
  }

  return {
    async start(request, bucket, folder, { key, resumed }) {
      const made = resumed ? await findTask(key) : undefined;
      if (made) return made;
      const output = { OutputS3BucketName: bucket, OutputS3KeyPrefix: folder + key };
      const options = reserving(providerOptions(io), Object.keys(output));
      const input = inputWithOptions({ ...inputOf(request), ...output }, options, StartSpeechSynthesisTaskInput$);
      const command = new StartSpeechSynthesisTaskCommand(input);
      const reply = await withLexicons(io, polly, request.lexicons, () =>
        polly((client) => client.send(command), { creates: true }),
      );
      return checkShape(reply, oneTask, 'Amazon Polly').SynthesisTask.TaskId;
    },

    async check(TaskId, folder, key) {
      const reply = await polly((client) => client.send(new GetSpeechSynthesisTaskCommand({ TaskId })));
      const { TaskStatus, TaskStatusReason, OutputUri } = checkShape(reply, oneTask, 'Amazon Polly').SynthesisTask;
      const kind = /access denied|permission/i.test(TaskStatusReason) ? 'storage-forbidden' : 'failed';
      return {
        progress: 0,
        started: TaskStatus !== 'scheduled',
        output: TaskStatus === 'completed' ? folder + OutputUri.slice(OutputUri.lastIndexOf(key)) : undefined,
        failure: TaskStatus === 'failed' ? { kind, message: `Polly's task failed: ${TaskStatusReason}` } : undefined,
      };
    },
  };
}
