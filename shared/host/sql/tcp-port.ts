import type { ByteSource } from '../port.ts';

export interface TcpConnection extends ByteSource {
  /** The server's, in DER, if the connection is encrypted and the login may be bound to it. */
  readonly certificate?: Uint8Array | undefined;
  write(parts: readonly Uint8Array[]): Promise<void>;
  /** Whether the peer has neither spoken nor hung up since the last read. If it has, the connection is spent. */
  isQuiet(): boolean;
}

/** The timeout covers the name lookup, connecting, and each later wait. */
export type TcpConnector = (host: string, port: number, timeoutMs: number) => Promise<TcpConnection>;
