import { decodeJson, decodeText } from "../../model/text.js";
import { isObject, type Json, type JsonObject, toArray } from "../../model/value.js";
import { utf8 } from "../bytes.js";
import { receivedDocument } from "../document.js";
import type { KeyResolver } from "../keys/find.js";
import { importKey, type KeyInput, keyText } from "../keys/load.js";
import type { Key } from "../keys/material.js";
import { type RawMessage, readRawMessage } from "./raw-message.js";

/** What a file given to `sign` or `verify` holds. */
export type SavedFile =
  { readonly message: RawMessage } | { readonly message?: undefined; readonly document: JsonObject };

export function readSaved(input: Uint8Array): SavedFile {
  // A Windows shell saves even a request as UTF-16. Any other request is bytes that need not be text.
  const bytes = input.subarray(0, 4).includes(0) ? utf8(decodeText(input)) : input;
  const start = new TextDecoder().decode(bytes.subarray(0, 16_384)).trimStart();
  // A request or a response begins with a word, and a JSON object never does.
  if (/^[a-z]/i.test(start)) return { message: readRawMessage(bytes) };
  return { document: receivedDocument(decodeJson(input)) };
}

function listedKeys(owner: Json): JsonObject[] {
  if (!isObject(owner)) return [];
  const lists = ["publicKey", "assertionMethod", "verificationMethod"].flatMap((name) => toArray(owner[name]));
  return lists.filter((key): key is JsonObject => isObject(key));
}

/** The key in a file, or the keys of the actor or DID document in it, found by their ids. */
export async function readKeys(input: string | Uint8Array): Promise<Key | KeyResolver> {
  const text = keyText(input);
  const keys = text.trimStart().startsWith("{") ? listedKeys(decodeJson(text)) : [];
  if (keys.length === 0) return importKey(text);
  return (keyId) => keys.filter(({ id }) => id === keyId) as KeyInput[];
}
