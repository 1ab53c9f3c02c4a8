import { Undo } from "../../../generated/activitystreams/index.js";
import { first, idOf } from "../../model/items.js";
import { type Identified, isIdentified } from "../values/fields.js";

/** Activities about one object arrive in order, and an `Undo` is about what it undoes. */
export function orderingKeyOf(activity: Identified): string {
  const object = first(activity.object);
  return Undo.is(activity) && isIdentified(object) ? orderingKeyOf(object) : (idOf(object) ?? activity.id);
}
