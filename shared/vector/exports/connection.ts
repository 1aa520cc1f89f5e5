import type * as Connection from 'golem:vector/connection@1.0.0';
import type { Metadata } from 'golem:vector/types@1.0.0';
import { Failure, type FailureKind } from '../../errors/failure.ts';
import type { Implementation } from '../../runtime/exports.ts';
import { warnOfUnknown } from '../collections/catalogue.ts';
import { toU64 } from '../collections/notes.ts';
import type { VectorContext } from '../context.ts';
import { toPlain } from '../data/document.ts';
import { invalid } from '../errors.ts';
import type { Target } from '../provider.ts';
import { toParameters } from '../stores/parameters.ts';

type Request = Parameters<typeof Connection.connect>;

const OUT_OF_REACH: readonly FailureKind[] = ['network', 'timeout', 'unavailable', 'unauthorized', 'forbidden'];

export function connectionExport(context: VectorContext): Implementation<typeof Connection> {
  const { call, secrets, state, provider } = context;

  async function reach(name: string, request: Request): Promise<{ target: Target; at: number }> {
    const [endpoint, credentials, timeoutMs, options] = request;
    for (const secret of secretsIn(credentials)) secrets.add(secret);
    if (timeoutMs === 0) throw invalid('timeout-ms must be at least 1');
    const target = { endpoint: endpoint.trim(), credentials, timeoutMs, options: toOptions(options) };
    context.checkCredentials(target);
    // The endpoint may hold a password.
    const step = {
      name,
      kind: 'read',
      args: { credentials: credentials?.tag, timeoutMs },
      secretArgs: request,
    } as const;
    const { at } = await context.stepAt(target, step, async ({ store, environment }) => {
      warnOfUnknown(environment, target.options, context.provider.parameters.connect);
      await store.ping();
    });
    return { target, at };
  }

  return {
    connect: (...request) =>
      call(async () => {
        const { target, at } = await reach('connection::connect', request);
        await context.retarget(target);
        state.lastActivity = at;
        state.disconnected = false;
        state.connections++;
      }),

    disconnect: () =>
      call(async () => {
        await context.retarget(undefined);
        state.disconnected = true;
      }),

    getConnectionStatus: () =>
      call(async () => {
        const { target, lastActivity, disconnected } = state;
        const status = {
          provider: provider.name,
          lastActivity: toU64(lastActivity && Math.floor(lastActivity / 1000)),
        };
        if (disconnected) return { ...status, connected: false };
        const step = { name: 'connection::get-connection-status', kind: 'read', args: {} } as const;
        const reached = await context
          .stepAt(target, step, async ({ store }) => ({
            endpoint: store.endpoint,
            connected: await succeeds(store.ping()),
          }))
          .catch((thrown: unknown) => {
            if (!(thrown instanceof Failure) || ![...OUT_OF_REACH, 'bad-setting'].includes(thrown.kind)) throw thrown;
            return { value: { connected: false } };
          });
        return { ...status, ...reached.value, connectionId: target && `${provider.name}-${state.connections}` };
      }),

    testConnection: (...request) => call(() => succeeds(reach('connection::test-connection', request))),
  };
}

async function succeeds(attempt: Promise<unknown>): Promise<boolean> {
  try {
    await attempt;
    return true;
  } catch (thrown) {
    if (thrown instanceof Failure && OUT_OF_REACH.includes(thrown.kind)) return false;
    throw thrown;
  }
}

function toOptions(options: Metadata = []): Target['options'] {
  return toParameters(options.map(([name, value]) => [name, String(toPlain(value))]));
}

function secretsIn(credentials: Connection.Credentials | undefined): string[] {
  switch (credentials?.tag) {
    case 'api-key':
    case 'token':
      return [credentials.val];
    case 'username-password':
      return [credentials.val[1]];
    case 'oauth':
      return [credentials.val.clientSecret ?? ''];
    default:
      return [];
  }
}
