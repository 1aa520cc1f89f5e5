import { once } from 'node:events';
import { connect, type Socket } from 'node:net';
import { bytesOf, concat } from '../../bytes/bytes.ts';
import { connectionBroke, timedOut } from '../faults.ts';
import type { TcpConnection } from '../sql/tcp-port.ts';
import { errorCode, socketFault, within } from './streams.ts';

export async function connectOverNode(host: string, port: number, timeoutMs: number): Promise<TcpConnection> {
  return connectionOver(await openSocket(host, port, timeoutMs), `${host}:${port}`, timeoutMs);
}

export async function openSocket(host: string, port: number, timeoutMs: number, signal?: AbortSignal): Promise<Socket> {
  // An idle connection must not keep the process alive; while a call waits, its timer does.
  const socket = connect({ host, port, noDelay: true }).unref();
  // Whoever waits on the socket reports the error.
  socket.on('error', () => undefined);
  try {
    await within(once(socket, 'connect', { signal }), `${host}:${port}`, timeoutMs);
    return socket;
  } catch (thrown) {
    socket.destroy();
    throw thrown;
  }
}

/** By events, since a stream's iterator adds much to the time of a short statement. */
export function connectionOver(socket: Socket, peer: string, timeoutMs: number): TcpConnection {
  const arrived: Uint8Array[] = [];
  let ended = false;
  let fault: Error | undefined;
  let wake: (() => void) | undefined;

  function end(cause?: Error): void {
    if (!ended) fault = cause;
    ended = true;
    wake?.();
  }
  socket.on('data', (bytes: Uint8Array) => {
    arrived.push(bytesOf(bytes));
    wake?.();
  });
  socket.on('error', (error) => end(faultOf(error, peer)));
  socket.on('end', () => end());
  socket.on('close', () => end());

  return {
    read: () =>
      new Promise((resolve, reject) => {
        const deliver = (): void => (fault && arrived.length === 0 ? reject(fault) : resolve(arrived.shift()));
        if (ended || arrived.length > 0) return deliver();
        const timer = setTimeout(() => end(timedOut(peer, timeoutMs)), timeoutMs);
        wake = () => {
          wake = undefined;
          clearTimeout(timer);
          deliver();
        };
      }),
    // The read that awaits the answer reports a write that fails or stalls.
    write: async (parts) => void socket.write(concat(parts)),
    isQuiet: () => !ended && arrived.length === 0,
    close() {
      end();
      socket.destroy();
    },
  };
}

function faultOf(error: Error, peer: string): Error {
  // In TLS 1.3, a server's refusal of our certificate arrives after the handshake.
  const alert = /^ERR_SSL_.*ALERT_(.*(CERTIFICATE|UNKNOWN_CA).*)/.exec(errorCode(error) ?? '')?.[1];
  if (!alert) return socketFault(error, peer);
  const cause = `it refused the client certificate (${alert.toLowerCase().replaceAll('_', ' ')})`;
  return connectionBroke(peer, cause).with({ temporary: false });
}
