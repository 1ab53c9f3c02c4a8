import { Activity, PUBLIC, parse } from "../../runtime/index.js";
import { AS_CONTEXT } from "../../runtime/model/term.js";
import { isObject, type Members, toArray } from "../../runtime/model/value.js";
import { signMessage } from "../../runtime/signatures/index.js";
import type { Signing } from "../protocol.js";

/** Who sends a payload, and to whom. */
export interface Parties {
  readonly sender: string;
  readonly recipient: string;
}

/** A type of the user's own is unknown here, so an activity is also told by the members that only activities have. */
function looksLikeActivity(json: Members): boolean {
  if ("actor" in json || "object" in json) return true;
  try {
    return Activity.is(parse(json));
  } catch {
    return false;
  }
}

/** Makes a payload that was saved from another server the sender's own: its author, and each id on the author's host. */
function adopt(members: Members, sender: string): Members {
  const [named] = toArray(members.actor ?? members.attributedTo);
  const author = isObject(named) ? named.id : named;
  const origin = typeof author === "string" ? URL.parse(author)?.origin : undefined;
  if (origin === undefined || origin === new URL(sender).origin) return members;
  const rehome = (value: unknown): unknown => {
    if (value === author) return sender;
    if (typeof value === "string")
      return value.startsWith(`${origin}/`) ? `${sender}/payloads${value.slice(origin.length)}` : value;
    if (Array.isArray(value)) return value.map(rehome);
    if (!isObject(value)) return value;
    return Object.fromEntries(
      Object.entries(value).map(([key, item]) => [key, key === "@context" ? item : rehome(item)]),
    );
  };
  return rehome(members) as Members;
}

/**
 * Makes a deliverable activity of a payload by adding what it leaves out: ids, the author, the addressees, and a
 * `Create` around a bare object. It works on the JSON, so that a mistake in it arrives as it was written.
 */
export function complete(json: Members, { sender, recipient }: Parties): Members {
  const newId = (): string => `${sender}/payloads/${crypto.randomUUID()}`;
  const { "@context": context = AS_CONTEXT, ...members } = adopt(json, sender);
  const hasAddressees = ["to", "cc", "bto", "bcc", "audience"].some((key) => key in members);
  const addressing = hasAddressees ? { to: members.to, cc: members.cc } : { to: PUBLIC, cc: recipient };
  const activity: Members = looksLikeActivity(json) ? members : { type: "Create", object: members };
  const { object } = activity;
  const isNewObject = isObject(object) && (activity.type === "Create" || !("id" in object || "actor" in object));
  return {
    "@context": context,
    id: newId(),
    actor: sender,
    ...addressing,
    ...activity,
    ...(isNewObject && { object: { id: newId(), attributedTo: sender, ...addressing, ...object } }),
  };
}

/** The headers and the bytes of a delivery. */
export async function prepareDelivery(
  url: string,
  text: string,
  signing: Signing,
  signer: { readonly key: string; readonly keyId: string },
): Promise<{ headers: Record<string, string>; body: Uint8Array<ArrayBuffer> }> {
  const encode = (content: string): Uint8Array<ArrayBuffer> => new TextEncoder().encode(content);
  const headers = { "content-type": "application/activity+json" };
  if (signing === "none") return { headers, body: encode(text) };
  const spec = signing === "rfc9421" ? "rfc9421" : "cavage";
  const signature = await signMessage({ method: "POST", url, headers, body: encode(text) }, { ...signer, spec });
  return { headers: { ...headers, ...signature }, body: encode(signing === "altered" ? `${text} ` : text) };
}
