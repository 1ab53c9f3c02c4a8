// The journal's own routes, with the federation mounted before them.
import express, { type Express } from "express";
import { createMiddleware } from "fedloom/node";
import type { Federation } from "./federation.js";
import type { Journal } from "./journal.js";

export function createSite(journal: Journal, federation: Federation): Express {
  const site = express();
  site.use(createMiddleware(federation.server));
  site.get("/entries/:id", async (request, response, next) => {
    const entry = journal.entry(Number(request.params.id) || 0);
    if (entry === undefined) return next();
    const comments = journal.commentsOn(entry.id).map(({ author, text }) => `${author}: ${text}`);
    response.type("text").send([entry.text, `Likes: ${await federation.likesOf(entry)}`, ...comments].join("\n"));
  });
  return site;
}
