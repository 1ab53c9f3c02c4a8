import type { SideEffectActor } from "fedloom/pub";
import { Hono } from "hono";

export function createApp(actor: SideEffectActor): Hono {
  const app = new Hono();
  // Hono has a `Request` already, so it needs no adapter.
  app.use(async (context, next) => (await actor.handle(context.req.raw)) ?? next());

  app.get("/users/:name", (context) => context.text(`The page of ${context.req.param("name")}`));
  app.post("/echo", async (context) => context.json(await context.req.json()));
  return app;
}
