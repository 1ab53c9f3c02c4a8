import { createInstance } from "fedloom/instance";
import { createWorld as createActorWorld } from "../pub/world.js";

export { AS, expectRefusal, HOME, PUBLIC, served } from "../pub/world.js";

/** An instance with the accounts alice and bob, among remote actors that speak raw JSON and answer WebFinger. */
export async function createWorld(options = {}) {
  const world = await createActorWorld({ create: createInstance, ...options });

  function remote(name, profile) {
    const actor = world.remote(name, profile);
    const { origin, host } = new URL(actor.id);
    const subject = `acct:${name}@${host}`;
    const links = [{ rel: "self", type: "application/activity+json", href: actor.id }];
    const url = `${origin}/.well-known/webfinger?resource=${encodeURIComponent(subject)}`;
    world.transport.serve(origin, (request) =>
      decodeURIComponent(request.url) === decodeURIComponent(url) ? Response.json({ subject, links }) : undefined,
    );
    return actor;
  }

  return { ...world, instance: world.server, remote, carol: remote("carol") };
}

export const idsIn = ({ items }) => items.map(({ id }) => id);

export const textsIn = (posts) => posts.map(({ content }) => content.replace(/<[^>]*>/g, ""));
