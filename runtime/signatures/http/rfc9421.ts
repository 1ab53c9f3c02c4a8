import { base64 } from "@scure/base";
import { type BareItem, type Item, type Parameters, parseItem, serializeInnerList } from "structured-headers";
import type { Bytes } from "../bytes.js";
import type { Scheme } from "../crypto/schemes.js";
import { type EvidenceSoFar, invalidOption, malformed, quote, reasonOf, unsupported } from "../failure.js";
import type { ParsedSignature, SignatureParameters, UnsignedSignature } from "./claim.js";
import { componentLabel, componentValue } from "./components.js";
import { byteSequencesOf, type SignatureInput, signatureInputsOf } from "./fields.js";
import { linesOf, type SignableMessage } from "./message.js";

const REGISTERED: readonly Scheme[] = ["rsa-v1_5-sha256", "rsa-pss-sha512", "ed25519", "ecdsa-p256-sha256"];

/** The most signatures that one message may have, since each may cost the verifier a fetch of its key. */
const MAX_SIGNATURES = 4;

function signatureBase(signable: SignableMessage, components: readonly Item[], parameters: string): string {
  const lines = components.map((item): [string, string] => [componentLabel(item), componentValue(signable, item)]);
  return linesOf([...lines, ['"@signature-params"', parameters]]);
}

function timeOf(parameters: Parameters, name: string): number | undefined {
  const value = parameters.get(name);
  if (value === undefined) return undefined;
  if (typeof value === "number" && Number.isInteger(value)) return value * 1000;
  throw malformed(`The signature's ${name} is ${quote(value)}, not a Unix time.`);
}

function readClaim(
  signable: SignableMessage,
  { list, text }: SignatureInput,
  signature: Bytes | undefined,
  notes: EvidenceSoFar,
): ParsedSignature {
  const [components, parameters] = list;
  const keyId = parameters.get("keyid");
  if (typeof keyId !== "string" || keyId === "") throw malformed("Signature-Input has no keyid.");
  notes.keyId = keyId;
  notes.signedText = signatureBase(signable, components, text);
  if (signature === undefined) throw malformed("The Signature header has no bytes under Signature-Input's label.");
  const algorithm = parameters.get("alg");
  const schemes = REGISTERED.filter((scheme) => algorithm === undefined || scheme === algorithm);
  if (schemes.length === 0) throw unsupported(`The algorithm ${quote(algorithm)} is not supported.`);
  return {
    spec: "rfc9421",
    keyId,
    schemes,
    covered: components.filter(([, options]) => options.size === 0 || options.has("sf")).map(([name]) => String(name)),
    created: timeOf(parameters, "created"),
    expires: timeOf(parameters, "expires"),
    signature,
    texts: [notes.signedText],
  };
}

/** A reader for each signature of a message, so that one that is faulty does not hide the others. */
export function readRfc9421(signable: SignableMessage): ((notes: EvidenceSoFar) => ParsedSignature)[] {
  const inputs = signatureInputsOf(signable);
  if (inputs.length > MAX_SIGNATURES) throw unsupported(`The message has more than ${MAX_SIGNATURES} signatures.`);
  const signatures = new Map(byteSequencesOf(signable, "signature"));
  return inputs.map((input) => (notes) => readClaim(signable, input, signatures.get(input.label), notes));
}

/** `@query-param;name="page"` is the component `"@query-param";name="page"`. */
function componentItem(component: string): Item {
  if (!component.includes(";")) return [component, new Map()];
  try {
    return parseItem(`"${component.replace(";", '";')}`);
  } catch (error) {
    throw invalidOption(`The component ${quote(component)} cannot be read. ${reasonOf(error)}.`);
  }
}

export function draftRfc9421(
  signable: SignableMessage,
  { keyId, scheme, components, created, expires }: SignatureParameters,
): UnsignedSignature {
  if (!REGISTERED.includes(scheme)) throw invalidOption(`RFC 9421 has no algorithm ${quote(scheme)}.`);
  const parameters = new Map<string, BareItem>([["created", created]]);
  if (expires !== undefined) parameters.set("expires", expires);
  const items = components.map(componentItem);
  const input = serializeInnerList([items, parameters.set("keyid", keyId).set("alg", scheme)]);
  return {
    text: signatureBase(signable, items, input),
    headers: (signature) => ({
      "signature-input": `sig1=${input}`,
      signature: `sig1=:${base64.encode(signature)}:`,
    }),
  };
}
