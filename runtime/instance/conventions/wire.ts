import { Activity, type ASObject, type Resource } from "../../index.js";
import { isPost } from "../posts.js";
import { featuredOf } from "./pins.js";
import { EMOJI_REACTIONS } from "./reactions.js";

/**
 * Names the collections of the conventions in a local actor or post that leaves the server. They are not stored with
 * it, so that accounts and posts of any age have them, and a profile that an application replaces does not lose them.
 */
export function withCollections(value: Resource, origin: string): Resource {
  const { id = "", featured, emojiReactions, likes } = value as ASObject;
  if (!id.startsWith(`${origin}/`) || /[?#]/.test(id)) return value;
  if ("inbox" in value) return featured ? value : ({ ...value, featured: featuredOf(id) } as Resource);
  if (isPost(value))
    return likes && !emojiReactions ? ({ ...value, emojiReactions: `${id}/${EMOJI_REACTIONS}` } as Resource) : value;
  if (!Activity.is(value) || value.object === undefined) return value;
  const object = value.object.map((item) =>
    typeof item === "object" && "$is" in item ? withCollections(item, origin) : item,
  );
  return { ...value, object } as Resource;
}
