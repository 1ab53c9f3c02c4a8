/** Whether a database's location is a PostgreSQL server's, and not a SQLite file's. */
export function isPostgresUrl(location: string): boolean {
  return /^postgres(ql)?:\/\//i.test(location);
}
