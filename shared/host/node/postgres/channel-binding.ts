import type { EventEmitter } from 'node:events';
import { Failure } from '../../../errors/failure.ts';

/** Ends any login but a whole SCRAM-SHA-256-PLUS, before a password is sent. `pg` alone would settle for less. */
export function requireChannelBinding(messages: EventEmitter): void {
  let proved = false;
  function refuse(what: string): never {
    throw new Failure('unauthorized', `channel_binding=require is not met: the server ${what}`);
  }
  messages.on('authenticationCleartextPassword', () => refuse('asks for a plain password'));
  messages.on('authenticationMD5Password', () => refuse('asks for an MD5 password'));
  messages.on('authenticationSASL', ({ mechanisms }: { mechanisms: string[] }) => {
    if (!mechanisms.includes('SCRAM-SHA-256-PLUS')) refuse('does not offer SCRAM-SHA-256-PLUS');
  });
  // `pg` fails the login if this proof is wrong.
  messages.on('authenticationSASLFinal', () => {
    proved = true;
  });
  messages.on('readyForQuery', () => {
    if (!proved) refuse('let the user in without it');
  });
}
