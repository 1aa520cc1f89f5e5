import pg from 'pg';
import { Failure, messageOf } from '../../errors/failure.ts';
import { PgSocket } from './pg-socket.ts';
import type { SqlParam, SqlRow } from './port.ts';
import type { TcpConnection, TcpConnector } from './tcp-port.ts';

const asText = (text: string): string => text;

/** One logged-in `pg` client. Once it is lost it stays lost. */
export class PgConnection {
  readonly #tcp: TcpConnection;
  readonly #peer: string;
  readonly #socket: PgSocket;
  readonly #client: pg.Client;
  #closed = false;

  /** Listeners that `watch` adds hear each message before `pg` does, and end the login by throwing. */
  static async open(
    connect: TcpConnector,
    url: URL,
    timeoutMs: number,
    watch?: (messages: pg.Connection) => void,
  ): Promise<PgConnection> {
    const config = configOf(url);
    const connection = new PgConnection(await connect(config.host, config.port, timeoutMs), config);
    watch?.(connection.#client.connection);
    try {
      await connection.#exchange(() => connection.#client.connect(), true);
    } catch (thrown) {
      throw thrown instanceof Failure ? thrown.with({ untouched: true }) : thrown;
    }
    return connection;
  }

  private constructor(tcp: TcpConnection, config: PgConfig) {
    this.#tcp = tcp;
    this.#peer = `${config.host}:${config.port}`;
    this.#socket = new PgSocket(tcp, this.#peer);
    this.#client = new pg.Client({
      ...config,
      enableChannelBinding: tcp.certificate !== undefined,
      stream: () => this.#socket,
      types: { getTypeParser: () => asText },
    });
    // The call that is under way gets the same error.
    this.#client.on('error', () => this.close());
  }

  /** False once the server has hung up, as it does when it restarts between calls. */
  isUsable(): boolean {
    return !this.#closed && this.#tcp.isQuiet();
  }

  async query(statement: string, params: readonly SqlParam[] = []): Promise<SqlRow[]> {
    // Without parameters `pg` would use the simple protocol, which accepts several statements in one.
    const query = { text: statement, values: [...params], rowMode: 'array', queryMode: 'extended' } as const;
    const { rows } = await this.#exchange(() => this.#client.query<(string | null)[]>(query), false);
    return rows;
  }

  close(): void {
    this.#closed = true;
    this.#tcp.close();
  }

  /** Runs until the server is ready for more, so that no part of a reply is left for the next call to find. */
  async #exchange<T>(start: () => Promise<T>, loggingIn: boolean): Promise<T> {
    let ready = false;
    this.#client.connection.once('readyForQuery', () => {
      ready = true;
    });
    const outcome = start().catch((thrown: unknown) => {
      const survivable = !loggingIn && thrown instanceof pg.DatabaseError && !/^(57P|08)/.test(thrown.code ?? '');
      if (!survivable) this.close();
      throw this.#toFailure(thrown);
    });
    const served = this.#socket
      .serve(() => ready)
      .catch((thrown: unknown) => {
        this.close();
        throw this.#toFailure(thrown);
      });
    // Whichever fails first names the cause; the other is only its echo.
    const both = Promise.all([outcome, served]);
    await Promise.allSettled([served, both]);
    return (await both)[0];
  }

  #toFailure(thrown: unknown): Failure {
    if (thrown instanceof Failure) return thrown;
    if (thrown instanceof pg.DatabaseError && thrown.code) {
      return new Failure('failed', thrown.message, { code: thrown.code });
    }
    const cause = messageOf(thrown);
    if (cause.startsWith('SASL')) return new Failure('unauthorized', `the login to ${this.#peer} failed: ${cause}`);
    return new Failure('network', `${this.#peer} does not answer as PostgreSQL does: ${cause}`, { temporary: false });
  }
}

interface PgConfig extends pg.ClientConfig {
  readonly host: string;
  readonly port: number;
}

function configOf(url: URL): PgConfig {
  const part = (name: string, text: string): string => url.searchParams.get(name) ?? decodeURIComponent(text);
  const user = part('user', url.username) || 'postgres';
  const password = part('password', url.password);
  return {
    host: part('host', url.hostname).replace(/^\[|\]$/g, ''),
    port: Number(part('port', url.port) || 5432),
    user,
    database: part('dbname', url.pathname.slice(1)) || user,
    password() {
      if (password) return password;
      throw new Failure('unauthorized', `the server wants a password for ${user}, and the URL has none`);
    },
    // Encryption is the connector's work, whatever `pg` finds in the environment.
    ssl: false,
    sslnegotiation: 'postgres',
    application_name: url.searchParams.get('application_name') ?? 'patchbay',
    options: url.searchParams.get('options') ?? undefined,
  };
}
