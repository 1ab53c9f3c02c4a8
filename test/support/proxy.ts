import { once } from "node:events";
import { connect, createServer } from "node:net";
import { onTestFinished } from "vitest";

/** Stands between the product and one of the local services, so that a test can cut that connection alone. */
export async function startProxy(serviceUrl: string) {
  const url = new URL(serviceUrl);
  const service = { host: url.hostname, port: Number(url.port || (url.protocol.startsWith("redis") ? 6379 : 5432)) };
  const sockets = new Set();
  const state = { isCut: false, refused: 0 };
  const server = createServer({ noDelay: true }, (client) => {
    if (state.isCut) {
      state.refused++;
      return client.resetAndDestroy();
    }
    const upstream = connect({ ...service, noDelay: true });
    for (const [from, to] of [
      [client, upstream],
      [upstream, client],
    ]) {
      sockets.add(from);
      from.on("error", () => {}).pipe(to);
      from.on("close", () => sockets.delete(from) && to.destroy());
    }
  });
  const cut = () => {
    state.isCut = true;
    for (const socket of sockets) socket.destroy();
  };
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    cut();
    server.close();
  });
  url.host = `127.0.0.1:${server.address().port}`;
  return {
    url: url.href,
    cut,
    restore: () => Object.assign(state, { isCut: false }),
    /** The connections that were attempted while it was cut. */
    refused: () => state.refused,
  };
}
