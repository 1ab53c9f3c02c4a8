import { base64 } from "@scure/base";
import { own } from "../../model/value.js";
import { fromBase64 } from "../bytes.js";
import type { Scheme } from "../crypto/schemes.js";
import { type EvidenceSoFar, malformed, quote, unsupported } from "../failure.js";
import type { ParsedSignature, SignatureParameters, UnsignedSignature } from "./claim.js";
import { boundedHeader, headerOf, linesOf, type SignableMessage, targetOf } from "./message.js";

type Parameters = ReadonlyMap<string, string>;

const ALGORITHMS: Readonly<Record<string, readonly Scheme[]>> = {
  hs2019: ["rsa-v1_5-sha256", "rsa-v1_5-sha512", "rsa-pss-sha512", "ed25519", "ecdsa-p256-sha256"],
  "rsa-sha256": ["rsa-v1_5-sha256"],
  "rsa-sha512": ["rsa-v1_5-sha512"],
  "ecdsa-sha256": ["ecdsa-p256-sha256"],
  ed25519: ["ed25519"],
  "ed25519-sha512": ["ed25519"],
};

/** Matches one parameter. No two neighbouring parts match the same character, so a failure takes linear time. */
const PARAMETER: RegExp = /[ \t]*([\w-]+)[ \t]*=[ \t]*(?:"([^"]*)"|([^\s,"]+))[ \t]*(?:,|$)/y;
const AUTHORIZATION_SCHEME: RegExp = /^signature /i;

/** Reads a list of `name="value"`, with each name in lower case. */
export function readParameters(header: string): Parameters {
  const parameters = new Map<string, string>();
  for (let offset = 0; offset < header.length; offset = PARAMETER.lastIndex) {
    PARAMETER.lastIndex = offset;
    const [, key, quoted, bare = ""] = PARAMETER.exec(header) ?? [];
    if (key === undefined) throw malformed(`The Signature header has no name="value" at character ${offset + 1}.`);
    const name = key.toLowerCase();
    if (parameters.has(name)) throw malformed(`The Signature header repeats the parameter ${quote(key)}.`);
    parameters.set(name, quoted ?? bare);
  }
  return parameters;
}

function componentValue(signable: SignableMessage, name: string, parameters: Parameters): string {
  if (!name.startsWith("(")) return headerOf(signable, name);
  if (name === "(request-target)") {
    const { method, path, query } = targetOf(signable, name);
    return `${method.toLowerCase()} ${path}${query}`;
  }
  if (!["(created)", "(expires)", "(keyid)", "(algorithm)"].includes(name)) {
    throw unsupported(`The signature covers ${quote(name)}, which the cavage draft does not define.`);
  }
  const value = parameters.get(name.slice(1, -1));
  if (value === undefined) throw malformed(`The signature covers ${name} but has no such parameter.`);
  return value;
}

function signingString(signable: SignableMessage, covered: readonly string[], parameters: Parameters): string {
  return linesOf(covered.map((name) => [name, componentValue(signable, name, parameters)]));
}

/** Reads `created` or `expires`, but only if the signature covers it: anybody can add one that it does not. */
function signedTime(name: string, covered: readonly string[], parameters: Parameters): number | undefined {
  if (!covered.includes(`(${name})`)) return undefined;
  const value = parameters.get(name) ?? "";
  if (/^\d{1,12}(?:\.\d{1,9})?$/.test(value)) return Number(value) * 1000;
  throw malformed(`The signature's ${name} is ${quote(value)}, not a Unix time.`);
}

/** The parameters of a cavage signature, from either header that may carry them. */
export function findCavage(signable: SignableMessage): string | undefined {
  const header = boundedHeader(signable, "signature");
  // Some servers start the Signature header as they would start Authorization.
  if (header !== undefined) return header.replace(AUTHORIZATION_SCHEME, "");
  if (!AUTHORIZATION_SCHEME.test(signable.headers.get("authorization") ?? "")) return undefined;
  return boundedHeader(signable, "authorization")?.replace(AUTHORIZATION_SCHEME, "");
}

export function readCavage(signable: SignableMessage, header: string, notes: EvidenceSoFar): ParsedSignature {
  const parameters = readParameters(header);
  const keyId = parameters.get("keyid");
  if (!keyId) throw malformed("The Signature header has no keyId.");
  notes.keyId = keyId;
  const list = parameters.get("headers") ?? (parameters.has("created") ? "(created)" : "date");
  const covered = list.toLowerCase().split(" ").filter(Boolean);
  if (covered.length === 0) throw malformed("The Signature header's list of headers is empty.");
  const texts: [string, ...string[]] = [signingString(signable, covered, parameters)];
  notes.signedText = texts[0];
  const { target } = signable;
  if (target?.method === "GET" && target.query !== "") {
    texts.push(signingString({ ...signable, target: { ...target, query: "" } }, covered, parameters));
  }
  const signature = fromBase64(parameters.get("signature") ?? "");
  if (!signature?.length) throw malformed("The Signature header has no signature in base64.");
  const algorithm = parameters.get("algorithm") ?? "hs2019";
  const schemes = own(ALGORITHMS, algorithm.toLowerCase());
  if (schemes === undefined) throw unsupported(`The algorithm ${quote(algorithm)} is not supported.`);
  const created = signedTime("created", covered, parameters);
  const expires = signedTime("expires", covered, parameters);
  return { spec: "cavage", keyId, schemes, covered, created, expires, signature, texts };
}

export function draftCavage(
  signable: SignableMessage,
  { keyId, scheme, components, created, expires }: SignatureParameters,
): UnsignedSignature {
  const covered = expires === undefined || components.includes("(expires)") ? components : [...components, "(expires)"];
  const times = new Map<string, string>();
  if (covered.includes("(created)")) times.set("created", String(created));
  if (expires !== undefined) times.set("expires", String(expires));
  // The draft allows (created) and (expires) only under hs2019.
  const algorithm = scheme === "rsa-v1_5-sha256" && times.size === 0 ? "rsa-sha256" : "hs2019";
  const timeList = [...times].map(([name, value]) => `${name}=${value},`).join("");
  const start = `keyId="${keyId}",algorithm="${algorithm}",${timeList}headers="${covered.join(" ")}"`;
  return {
    text: signingString(signable, covered, new Map([...times, ["keyid", keyId], ["algorithm", algorithm]])),
    headers: (signature) => ({ signature: `${start},signature="${base64.encode(signature)}"` }),
  };
}
