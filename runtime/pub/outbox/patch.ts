import { AS } from "../../model/term.js";
import { isObject, type JsonObject, type Members, toArray } from "../../model/value.js";
import { FIXED_IN_A_PROFILE } from "../accounts/profile.js";
import type { StoredDocument } from "../database.js";
import { OBJECT_COLLECTIONS } from "../http/paths.js";
import type { ServerBase } from "../server.js";
import { valueIn } from "../store/documents.js";
import { ADDRESSING, type Identified, without } from "../values/fields.js";

/** What this server keeps true of an object, whatever a client says. */
const FIXED: readonly string[] = ["id", "type", "attributedTo", ...OBJECT_COLLECTIONS];

function plainName(key: string): string {
  const prefix = [AS, "as:", "@"].find((each) => key.startsWith(each)) ?? "";
  return key.slice(prefix.length);
}

/** A key and its twin, such as `content` and `contentMap`. A change of either outdates the other. */
function withTwin(key: string): string[] {
  return [key, key.endsWith("Map") ? key.slice(0, -"Map".length) : `${key}Map`];
}

function memberNamed(json: Members, name: string): unknown {
  return Object.entries(json).find(([key]) => plainName(key) === name)?.[1];
}

/** The JSON of the `Update`'s object with an id. Only there is a `null` to be seen, which `parse` reads as absent. */
export function rawPatchOf(update: JsonObject, id: string): JsonObject | undefined {
  const objects = toArray(memberNamed(update, "object")).filter(isObject);
  const raw = objects.find((object) => memberNamed(object, "id") === id) as JsonObject | undefined;
  const contexts = [...toArray(update["@context"]), ...toArray(raw?.["@context"])];
  return raw && { ...raw, "@context": contexts };
}

/** A client's partial update: each top-level member replaces the stored one, and `null` removes it. */
export function patched(server: ServerBase, stored: StoredDocument, raw: JsonObject): Identified {
  const { "@context": context, type = null } = JSON.parse(stored.body) as JsonObject;
  const members = Object.entries(raw).filter(([key]) => plainName(key) !== "type");
  const contexts = [...toArray(context), ...toArray(raw["@context"])];
  const given = Object.fromEntries(members.filter(([, member]) => member !== null));
  const read = server.registry.parse({ ...given, "@context": contexts, type });

  const fixed = stored.id === stored.owner ? [...FIXED, ...FIXED_IN_A_PROFILE] : FIXED;
  const { $terms, $unread, $is, ...patch } = without(read, ...fixed);
  const named = [...members.map(([key]) => plainName(key)), ...Object.keys(patch)];
  const replaced = named.filter((key) => !fixed.includes(key)).flatMap(withTwin);
  const rest = without(valueIn(server, stored), ...replaced);
  const keptUnread = Object.entries(rest.$unread ?? {}).filter(([key]) => !replaced.includes(key));
  const newUnread = Object.entries($unread ?? {}).filter(([key]) => !fixed.includes(key));
  // An empty list says that the addressing was taken away, and not left out.
  const emptied = ADDRESSING.filter((field) => replaced.includes(field)).map((field) => [field, []]);
  return {
    ...rest,
    ...Object.fromEntries(emptied),
    ...patch,
    $terms: { ...rest.$terms, ...$terms },
    $unread: Object.fromEntries([...keptUnread, ...newUnread]),
  };
}
