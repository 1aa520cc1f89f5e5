import { Buffer } from 'node:buffer';
import { Duplex } from 'node:stream';
import { connectionBroke } from '../faults.ts';
import type { TcpConnection } from './tcp-port.ts';

/**
 * The part of a Node socket that `pg` uses. Bytes move only during `serve`, so nothing is left waiting between calls.
 */
export class PgSocket extends Duplex {
  readonly #tcp: TcpConnection;
  readonly #peer: string;
  readonly #outbox: Uint8Array[] = [];
  #wake: () => void = () => undefined;

  constructor(tcp: TcpConnection, peer: string) {
    super();
    this.#tcp = tcp;
    this.#peer = peer;
  }

  setNoDelay(): this {
    return this;
  }

  getPeerCertificate(): { raw: Uint8Array | undefined } {
    return { raw: this.#tcp.certificate };
  }

  connect(): void {
    queueMicrotask(() => this.emit('connect'));
  }

  override _read(): void {
    // `serve` does the reading.
  }

  override write(bytes: Uint8Array): boolean {
    this.#outbox.push(bytes);
    this.#wake();
    return true;
  }

  /** Sends what `pg` writes and hands it what arrives, until `isDone` says that the server has had its say. */
  async serve(isDone: () => boolean): Promise<void> {
    while (!isDone()) {
      const arrival = this.#tcp.read();
      // A failed write leaves this read to be cancelled, with nobody to hear of it.
      arrival.catch(() => undefined);
      const bytes = await this.#sendUntil(arrival);
      if (!bytes) throw connectionBroke(this.#peer, 'the server closed it');
      this.emit('data', Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
    }
  }

  async #sendUntil(arrival: Promise<Uint8Array | undefined>): Promise<Uint8Array | undefined> {
    for (;;) {
      while (this.#outbox.length > 0) await this.#tcp.write(this.#outbox.splice(0));
      const written = new Promise<'written'>((resolve) => {
        this.#wake = () => resolve('written');
      });
      const first = await Promise.race([arrival, written]);
      if (first !== 'written') return first;
    }
  }
}
