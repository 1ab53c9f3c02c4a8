import { base64 } from "@scure/base";
import { type Bytes, fromBase64 } from "../bytes.js";
import { readDer } from "./der.js";
import { invalidKey, type KeyMaterial, unsupportedKey } from "./material.js";

const KEY_BEGINS: RegExp = /-----BEGIN ([A-Z ]{0,20})(?:PUBLIC|PRIVATE) KEY-----/;

/** Reads the first key of a PEM text, whatever surrounds it and however its lines are broken. */
export function readPem(text: string): KeyMaterial {
  const begin = KEY_BEGINS.exec(text);
  if (begin === null) throw invalidKey("the PEM text has no PUBLIC KEY or PRIVATE KEY block");
  if (begin[1] === "ENCRYPTED " || text.includes("Proc-Type:")) {
    throw unsupportedKey("it is encrypted; decrypt it with `openssl pkey`");
  }
  if (begin[1] === "OPENSSH ") throw unsupportedKey("it is in OpenSSH's own format, not PKCS#8");
  const start = begin.index + begin[0].length;
  const end = text.indexOf("-----END ", start);
  if (end < 0) throw invalidKey("the PEM block has no END line");
  // A key kept in an environment variable often has its line breaks escaped.
  const der = fromBase64(text.slice(start, end).replace(/\s|\\[rn]/g, ""));
  if (der === undefined) throw invalidKey("the PEM block is not base64");
  return readDer(der);
}

export function writePem(label: string, der: Bytes): string {
  return `-----BEGIN ${label}-----\n${base64.encode(der).replace(/.{1,64}/g, "$&\n")}-----END ${label}-----\n`;
}
