import type { Identified } from "../values/fields.js";

/** What a peer needs to take a document for an actor, check its signatures and write to it. */
const STUB_MEMBERS: readonly string[] = [
  ...["$is", "$terms", "$contexts", "id", "type", "preferredUsername"],
  ...["inbox", "outbox", "endpoints", "publicKey", "assertionMethod"],
];

/**
 * What an unsigned request gets of an actor under `signedFetch`. Many servers fetch keys unsigned, and could otherwise
 * verify nothing that the actor sends.
 */
export function keyStubOf(profile: Identified): Identified {
  return Object.fromEntries(Object.entries(profile).filter(([key]) => STUB_MEMBERS.includes(key))) as never;
}
