/** Text goes as `text` and bytes as `bytea`; the statement casts them to what it needs. */
export type SqlParam = string | Uint8Array;

/** Statements must return every column as `text`, the one type that all hosts can carry exactly. */
export type SqlRow = readonly (string | null)[];

/** An error from the server is a `Failure` of kind `failed`, with its SQLSTATE as the code. */
export interface SqlSession {
  /** One statement. */
  query(statement: string, params?: readonly SqlParam[]): Promise<SqlRow[]>;
}

/** Connects at first use, and again after the connection is lost. One call at a time. */
export interface SqlDatabase extends SqlSession {
  /** Commits when the work resolves, and rolls back when it rejects. */
  transaction<T>(work: (session: SqlSession) => Promise<T>): Promise<T>;
  close(): void;
}

/** A route to PostgreSQL. */
export interface SqlPort {
  /** Whether the route can encrypt. */
  readonly hasTls: boolean;
  open(url: URL, timeoutMs: number): SqlDatabase;
}
