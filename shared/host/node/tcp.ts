import { once } from 'node:events';
import { connect } from 'node:net';
import { concat } from '../../bytes/bytes.ts';
import type { TcpConnection } from '../sql/tcp-port.ts';
import { readerOf, within } from './streams.ts';

export async function connectOverNode(host: string, port: number, timeoutMs: number): Promise<TcpConnection> {
  const peer = `${host}:${port}`;
  // An idle connection must not keep the process alive; while a call waits, its timer does.
  const socket = connect({ host, port, noDelay: true }).unref();
  // The next read reports the error.
  socket.on('error', () => undefined);
  try {
    await within(once(socket, 'connect'), peer, timeoutMs);
  } catch (thrown) {
    socket.destroy();
    throw thrown;
  }
  return {
    read: readerOf(socket, peer, timeoutMs),
    write(parts) {
      const sent = new Promise<void>((resolve, reject) => {
        socket.write(concat(parts), (error) => (error ? reject(error) : resolve()));
      });
      return within(sent, peer, timeoutMs);
    },
    isQuiet: () => socket.readyState === 'open' && socket.readableLength === 0,
    close: () => void socket.destroy(),
  };
}
