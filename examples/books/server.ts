import { FedloomError, idOf, PUBLIC, valid } from "fedloom";
import { createInstance, type Instance, type InstanceOptions } from "fedloom/instance";
import { defineEffect, type Effect } from "fedloom/pub";
import { book, Review, registry, Shelve } from "./generated/index.js";
import { bookPage, errorPage, reviewText, shelfPage, threadPage } from "./templates.js";

/** Keeps each actor's shelf, whether that actor is here or on another server. */
const shelving: Effect = defineEffect(valid(Shelve), {
  serves: ["shelf"],
  apply: (shelve, { author, add }) => add(author, "shelf", idOf(shelve.object)),
  undo: (shelve, { author, remove }) => remove(author, "shelf", idOf(shelve.object)),
});

/** A book-review server for one reader, who writes with a password. */
export async function createBooks(name: string, password: string, options: InstanceOptions): Promise<Instance> {
  const instance = await createInstance({ ...options, registry, effects: [shelving], indexes: [book] });
  const me = await instance.accounts.ensure({ name });

  async function writeReview(form: URLSearchParams): Promise<Response> {
    if (form.get("password") !== password) return errorPage(403, "That is not the password.");
    const fields = { book: form.get("book") ?? "", rating: Number(form.get("rating")) };
    const markdown = reviewText(fields, form.get("text") ?? "");
    await instance.post(me, { type: valid(Review), markdown, fields });
    await instance.send(me, Shelve.create({ object: fields.book, to: PUBLIC, cc: me.followers }));
    return Response.redirect(`${instance.origin}/book?${new URLSearchParams({ id: fields.book })}`, 303);
  }

  async function route(request: Request): Promise<Response> {
    const { pathname, searchParams: query } = new URL(request.url);
    const [id, after] = [query.get("id") ?? "", query.get("after") ?? undefined];
    switch (`${request.method} ${pathname}`) {
      case "GET /":
        return shelfPage(me.handle, await instance.entries(me, "shelf", { limit: 100 }));
      case "GET /book":
        return bookPage(id, await instance.find(valid(Review), { where: { book: id }, after }));
      case "GET /thread":
        return threadPage(await instance.read(id), await instance.thread(id, { after }));
      case "POST /reviews":
        return writeReview(new URLSearchParams(await request.text()));
      default:
        return instance.fetch(request);
    }
  }

  const explain = (error: unknown): Promise<Response> | Response =>
    error instanceof FedloomError ? errorPage(400, error.message) : Promise.reject(error);
  return { ...instance, fetch: (request) => route(request).catch(explain) };
}
