import { Failure } from '../../errors/failure.ts';
import { connectionBroke, notConnected } from '../faults.ts';
import { caseOf, type WitCase } from '../wasi/payload.ts';
import type { SqlParam, SqlPort } from './port.ts';
import { sqlStateOf } from './sql-state.ts';

export interface HostConnection {
  /** Each value is a variant that holds text, or nothing for NULL. */
  query(statement: string, params: readonly SqlParam[]): (readonly WitCase[])[];
  close(): void;
}

/** What a host's error says, which each host words in its own way. */
export interface Diagnosis {
  /** Absent if the server said nothing. */
  readonly message?: string | undefined;
  readonly code?: string | undefined;
  readonly stage: 'connecting' | 'talking' | 'other';
}

export interface HostRoute extends Omit<SqlPort, 'open'> {
  connect(address: string): HostConnection;
  diagnose(tag: string, text: string): Diagnosis;
}

/** A host's own PostgreSQL interface. These pool connections, and block until the server answers, whatever our timeout. */
export function overHostInterface({ connect, diagnose, ...facts }: HostRoute): SqlPort {
  return {
    ...facts,
    open(url) {
      let current: HostConnection | undefined;
      function close(): void {
        current?.close();
        current = undefined;
      }
      return {
        close,
        async query(statement, params = []) {
          try {
            current ??= connect(url.href);
            return current
              .query(statement, params)
              .map((row) => row.map(({ val }) => (typeof val === 'string' ? val : null)));
          } catch (thrown) {
            const { tag, val } = caseOf(thrown);
            const diagnosis = diagnose(tag, String(val));
            if (diagnosis.stage === 'talking') close();
            throw toFailure(diagnosis, String(val), url.host);
          }
        },
      };
    },
  };
}

function toFailure({ message, code, stage }: Diagnosis, text: string, peer: string): Failure {
  if (message)
    return new Failure('failed', message, { code: code ?? sqlStateOf(message), untouched: stage === 'connecting' });
  if (stage === 'connecting') return notConnected(peer, text);
  return stage === 'talking' ? connectionBroke(peer, text) : new Failure('failed', text);
}
