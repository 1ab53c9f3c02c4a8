// Copy this to app/[...path]/route.ts. It gets each request that no page or other route of the project takes.
import { Create, first, idsOf, Note } from "fedloom";
import { createInstance, type Instance } from "fedloom/instance";

async function start(): Promise<Instance> {
  const origin = process.env.FEDLOOM_ORIGIN ?? "http://127.0.0.1:3000";
  const isLocal = origin.startsWith("http://127.0.0.1:");
  const server = await createInstance({ origin, database: process.env.FEDLOOM_DB, allowPrivateNetwork: isLocal });
  const bot = await server.accounts.ensure({ name: "hello" });
  server.inbox.on(Create, async (create, { reply }) => {
    const note = first(create.object);
    if (Note.is(note) && idsOf(note.tag).includes(bot.id))
      await reply(bot, note, { content: "<p>Hello to you too.</p>" });
  });
  server.start();
  return server;
}

/** Next.js loads a route while it builds, and again after each edit. So the server starts late, and is kept outside. */
const shared = globalThis as { fediverse?: Promise<Instance> | undefined };

async function answer(request: Request): Promise<Response> {
  shared.fediverse ??= start().catch((error) => {
    // The next request tries again, since the database may be back by then.
    shared.fediverse = undefined;
    throw error;
  });
  const server = await shared.fediverse;
  return (await server.handle(request)) ?? new Response("Not found", { status: 404 });
}

export { answer as GET, answer as HEAD, answer as OPTIONS, answer as POST };
