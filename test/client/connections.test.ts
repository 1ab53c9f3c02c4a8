import { Socket } from "node:net";
import { Client } from "fedloom/client";
import { expect, onTestFinished, test, vi } from "vitest";
import { listen } from "../support/listen.js";

function localClient() {
  const client = new Client({ allowPrivateNetwork: true, resolve: async () => ["127.0.0.1"] });
  onTestFinished(() => client.close());
  return client;
}

test("the status of a POST stands when its answer breaks off, and a document's does not", async () => {
  const origin = await listen((request, response) => {
    request.resume().on("end", () => {
      response.writeHead(202, { "content-length": 100 }).write("Thank", () => request.socket.end());
    });
  });
  expect((await localClient().post(origin, new Uint8Array(1))).status).toBe(202);
  await expect(localClient().get(origin)).rejects.toMatchObject({ code: "connection-lost" });
});

test("an address is given longer to answer than a round trip to the far side of the world", async () => {
  const origin = await listen((_, response) => void response.end());
  const connect = vi.spyOn(Socket.prototype, "connect");
  onTestFinished(() => connect.mockRestore());
  await localClient().get(origin.replace("127.0.0.1", "peer.test"));
  const [options] = connect.mock.calls[0].flat();
  expect(options.autoSelectFamilyAttemptTimeout).toBeGreaterThan(1000);
});
