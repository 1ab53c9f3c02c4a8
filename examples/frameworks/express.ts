import express, { type Express } from "express";
import { createMiddleware } from "fedloom/node";
import type { SideEffectActor } from "fedloom/pub";

export function createApp(actor: SideEffectActor): Express {
  const app = express();
  // Before any body parser, since a signature covers the bytes as they were sent.
  app.use(createMiddleware(actor));
  app.use(express.json());

  app.get("/users/:name", (request, response) => {
    response.type("text").send(`The page of ${request.params.name}`);
  });
  app.post("/echo", (request, response) => {
    response.json(request.body);
  });
  return app;
}
