import { FedloomError } from "../runtime/model/errors.js";
import { isObject, own } from "../runtime/model/value.js";
import type { Action } from "./protocol.js";

/** The texts that each kind of action needs. */
const NEEDS: Readonly<Record<Action["kind"], readonly string[]>> = {
  follow: ["target"],
  unfollow: ["target"],
  post: ["target", "text"],
  reply: ["post", "text"],
  vote: ["post", "text"],
  like: ["post"],
  boost: ["post"],
  payload: ["target", "text", "signing"],
  "payload-from-app": ["target", "text"],
};

/** Takes what the page has posted as an action, or throws. */
export function checkAction(json: unknown): Action {
  const needed = isObject(json) ? own(NEEDS, String(json.kind)) : undefined;
  if (!isObject(json) || needed === undefined) {
    throw new FedloomError("invalid-action", `An action's kind is one of: ${Object.keys(NEEDS).join(", ")}.`);
  }
  const missing = needed.find((name) => typeof json[name] !== "string");
  if (missing !== undefined) throw new FedloomError("invalid-action", `The action needs a text as "${missing}".`);
  return json as Action;
}
