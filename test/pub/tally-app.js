import { Accept, idOf, Listen, Note, PUBLIC } from "fedloom";
import { defineEffect } from "fedloom/pub";

/** Counts each `Listen` in three places. With `DIES_MIDWAY`, the process is killed after all three and before the commit. */
const tally = defineEffect(Listen, {
  async apply(listen, { add, edit, send }) {
    await add(idOf(listen.object), "listens", listen.id);
    await edit(idOf(listen.object), (note) => ({ ...note, content: String(Number(note.content) + 1) }));
    await send("tally", Accept.create({ object: listen }));
    if (process.env.DIES_MIDWAY) process.kill(process.pid, "SIGKILL");
  },
});

export const options = { effects: [tally] };

export default async function setUp(server) {
  const account = await server.accounts.ensure({ name: "tally" });
  const id = `${account.id}/objects/count`;
  if ((await server.get(id)) === undefined) await server.send(account, Note.create({ id, content: "0", to: PUBLIC }));
}
