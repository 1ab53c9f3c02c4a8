// The app module of `fedloom serve`: one account, and a callback that counts.
import { Create } from "fedloom";
import type { SideEffectActor } from "fedloom/pub";
import { startReporting } from "../server/report.js";

export default async function setUp(server: SideEffectActor): Promise<void> {
  await server.accounts.ensure({ name: "alice" });
  server.inbox.on(Create, startReporting());
}
