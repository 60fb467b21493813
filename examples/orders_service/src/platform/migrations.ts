/** The statements of each version of the schema. Add to the end, and change none that has run. */
export const migrations: string[][] = [
  [
    `CREATE TABLE products (
      sku text PRIMARY KEY,
      cents integer NOT NULL,
      stock integer NOT NULL CHECK (stock >= 0)
    )`,
    `CREATE TABLE orders (
      id uuid PRIMARY KEY,
      customer text NOT NULL,
      sku text NOT NULL REFERENCES products,
      quantity integer NOT NULL,
      cents integer NOT NULL,
      status text NOT NULL
    )`,
    `CREATE TABLE ledger (order_id uuid NOT NULL REFERENCES orders, cents integer NOT NULL)`,
    `CREATE TABLE notices (
      id integer GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
      order_id uuid NOT NULL REFERENCES orders,
      text text NOT NULL
    )`,
    `CREATE INDEX ON notices (order_id)`,
    `CREATE TABLE outbox (
      id integer GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
      command text NOT NULL,
      order_id uuid NOT NULL REFERENCES orders,
      attempts integer NOT NULL DEFAULT 0,
      due_at timestamptz NOT NULL DEFAULT now()
    )`,
  ],
  [`INSERT INTO products VALUES ('tea', 450, 1000000), ('mug', 900, 1000000), ('urn', 19900, 3)`],
];
