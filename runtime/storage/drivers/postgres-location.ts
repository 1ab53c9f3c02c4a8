import { isPostgresUrl } from "../../pub/store/location.js";
import { StorageError, withoutSecrets } from "../errors.js";

/** What a `postgres://` URL says. */
export interface PostgresLocation {
  /** The URL without its secrets, for messages. */
  readonly name: string;
  /** The `schema` parameter. Without it, the connection's own search path decides. */
  readonly schema: string | undefined;
  /** Settings for `pg`. The URL's `options` stand apart, or they would override those that BullMQ adds. */
  readonly connection: {
    readonly connectionString: string;
    readonly options: string;
    readonly connectionTimeoutMillis: number;
    readonly keepAlive: boolean;
    readonly keepAliveInitialDelayMillis: number;
  };
}

export function postgresLocation(text: string): PostgresLocation {
  // `postgres://user@/db?host=/run/postgresql` names a socket, and is no URL until it has a host.
  const withHost = text.replace(/@\/(?=[^@]*$)/, "@localhost/");
  if (!isPostgresUrl(text) || !URL.canParse(withHost)) {
    const message = "Expected postgres://USER:PASSWORD@HOST:PORT/DATABASE, with special characters percent-encoded.";
    throw new StorageError("invalid-database-url", message);
  }
  const url = new URL(withHost);
  const schema = url.searchParams.get("schema") ?? undefined;
  if (schema !== undefined && !/^[A-Za-z_]\w{0,55}$/.test(schema)) {
    const message = `The schema ${JSON.stringify(schema)} must be up to 56 letters, digits and underscores, with no digit first.`;
    throw new StorageError("invalid-database-url", message);
  }
  const options = url.searchParams.get("options") ?? process.env.PGOPTIONS ?? "";
  url.searchParams.delete("schema");
  url.searchParams.delete("options");
  return {
    name: withoutSecrets(url),
    schema,
    connection: {
      connectionString: url.href,
      options,
      connectionTimeoutMillis: 10_000,
      keepAlive: true,
      keepAliveInitialDelayMillis: 10_000,
    },
  };
}
