import { once } from "node:events";
import { createServer } from "node:net";
import { createActor } from "fedloom/pub";
import { expect, onTestFinished, test } from "vitest";

test("a PostgreSQL URL in capitals goes to PostgreSQL, and is no file's name", async () => {
  let connections = 0;
  const server = createServer((socket) => {
    connections++;
    socket.destroy();
  }).listen(0, "127.0.0.1");
  onTestFinished(() => void server.close());
  await once(server, "listening");
  const database = `POSTGRES://user:secret@127.0.0.1:${server.address().port}/social`;
  await expect(createActor({ origin: "https://home.example", database })).rejects.toMatchObject({
    code: "database-unavailable",
  });
  expect(connections).toBeGreaterThan(0);
});
