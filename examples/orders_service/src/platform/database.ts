export interface Sql {
  /** Runs one statement, and gives its rows. */
  query<Row>(text: string, values?: unknown[]): Promise<Row[]>;
}

export interface Connection extends Sql {
  /** Gives the connection back. One that is `broken` is not used again. */
  release(broken: boolean): void;
}

export interface Database extends Sql, AsyncDisposable {
  readonly connectionsInUse: number;
  /** Waits for a connection that nobody else uses until it is released. */
  connect(): Promise<Connection>;
}
