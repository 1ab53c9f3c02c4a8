// Fedify with its in-memory store, no queue, and a listener that counts. It stores no activity. fedify.js PORT
import { createFederation, type Federation, MemoryKvStore } from "@fedify/fedify";
import { Create, Person } from "@fedify/vocab";
import { serve } from "@hono/node-server";
import { startReporting } from "../server/report.js";

const federation: Federation<undefined> = createFederation({ kv: new MemoryKvStore(), allowPrivateAddress: true });
federation
  .setActorDispatcher("/users/{identifier}", (context, name) => {
    return new Person({ id: context.getActorUri(name), inbox: context.getInboxUri(name) });
  })
  .setKeyPairsDispatcher(() => []);
federation.setInboxListeners("/users/{identifier}/inbox", "/inbox").on(Create, startReporting());

serve({
  hostname: "127.0.0.1",
  port: Number(process.argv[2]),
  overrideGlobalObjects: false,
  fetch: (request) => federation.fetch(request, { contextData: undefined }),
});
