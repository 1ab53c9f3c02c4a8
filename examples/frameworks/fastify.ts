import { type FastifyInstance, fastify } from "fastify";
import { createMiddleware } from "fedloom/node";
import type { SideEffectActor } from "fedloom/pub";

export function createApp(actor: SideEffectActor): FastifyInstance {
  const app = fastify();
  const middleware = createMiddleware(actor);
  // `onRequest` runs before Fastify parses the body, and for paths that have no route too.
  app.addHook("onRequest", (request, reply, done) => middleware(request.raw, reply.raw, done));

  app.get<{ Params: { name: string } }>("/users/:name", (request) => `The page of ${request.params.name}`);
  app.post("/echo", (request) => request.body);
  return app;
}
