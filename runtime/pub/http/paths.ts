import { httpUrlOf } from "../../client/url.js";
import { FedloomError } from "../../model/errors.js";

/** Where things are served. An account keeps the URLs that it was made with. */
export interface Paths {
  /** Default: `/users/{name}`. */
  readonly actor: string;
  /** Default, as for the next four: the actor's path, a slash and this member's name. */
  readonly inbox: string;
  readonly outbox: string;
  readonly followers: string;
  readonly following: string;
  readonly liked: string;
  /** Default: the actor's path and `/objects/{id}`. An object's collections add `/likes`, `/shares` and `/replies`. */
  readonly object: string;
  /** Default: `/inbox`. */
  readonly sharedInbox: string;
  /** Default: `/actor`. */
  readonly instanceActor: string;
  /** Default: `/nodeinfo/2.1`. */
  readonly nodeInfo: string;
  /** Default: `/health`. */
  readonly health: string;
}

export const ACCOUNT_COLLECTIONS = ["inbox", "outbox", "followers", "following", "liked"] as const;

export const OBJECT_COLLECTIONS = ["likes", "shares", "replies"] as const;

export function resolvePaths(given: Partial<Paths> = {}): Paths {
  const { actor = "/users/{name}" } = given;
  const paths: Paths = {
    actor,
    inbox: `${actor}/inbox`,
    outbox: `${actor}/outbox`,
    followers: `${actor}/followers`,
    following: `${actor}/following`,
    liked: `${actor}/liked`,
    object: `${actor}/objects/{id}`,
    sharedInbox: "/inbox",
    instanceActor: "/actor",
    nodeInfo: "/nodeinfo/2.1",
    health: "/health",
    ...given,
  };
  const invalid = (role: keyof Paths, need: string): FedloomError =>
    new FedloomError("invalid-option", `paths.${role} must ${need}, but is ${JSON.stringify(paths[role])}.`);
  for (const role of Object.keys(paths) as (keyof Paths)[]) {
    if (!/^\/[^?#]*$/.test(paths[role])) throw invalid(role, "start with a slash, and have no query or fragment");
  }
  for (const role of ["actor", ...ACCOUNT_COLLECTIONS] as const) {
    if (!paths[role].includes("{name}")) throw invalid(role, "contain {name}");
  }
  if (!paths.object.includes("{id}")) throw invalid("object", "contain {id}");
  return paths;
}

export function fill(template: string, name: string, id = ""): string {
  return template.replaceAll("{name}", encodeURIComponent(name)).replaceAll("{id}", id);
}

export function resolveOrigin(origin: string | URL): string {
  const url = httpUrlOf(String(origin));
  if (url !== undefined && url.href === `${url.origin}/`) return url.origin;
  const example = "such as https://example.com, with no path";
  throw new FedloomError("invalid-origin", `The origin must be an http or https URL ${example}, but is "${origin}".`);
}
