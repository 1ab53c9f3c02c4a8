import { base64 } from "@scure/base";
import { type BareItem, type Item, type Parameters, parseItem, serializeInnerList } from "structured-headers";
import type { Bytes } from "../bytes.js";
import type { Scheme } from "../crypto/schemes.js";
import { invalidOption, malformed, type Notes, quote, reasonOf, unsupported } from "../failure.js";
import type { Claim, Draft, Intent } from "./claim.js";
import { componentLabel, componentValue } from "./components.js";
import { byteSequencesOf, type SignatureInput, signatureInputsOf } from "./fields.js";
import { linesOf, type View } from "./message.js";

const REGISTERED: readonly Scheme[] = ["rsa-v1_5-sha256", "rsa-pss-sha512", "ed25519", "ecdsa-p256-sha256"];

/** Each signature may cost the verifier a fetch of its key. */
const MAX_SIGNATURES = 4;

function signatureBase(view: View, components: readonly Item[], parameters: string): string {
  const lines = components.map((item): [string, string] => [componentLabel(item), componentValue(view, item)]);
  return linesOf([...lines, ['"@signature-params"', parameters]]);
}

function timeOf(parameters: Parameters, name: string): number | undefined {
  const value = parameters.get(name);
  if (value === undefined) return undefined;
  if (typeof value === "number" && Number.isInteger(value)) return value * 1000;
  throw malformed(`The signature's ${name} is ${quote(value)}, not a Unix time.`);
}

function readClaim(view: View, { list, text }: SignatureInput, signature: Bytes | undefined, notes: Notes): Claim {
  const [components, parameters] = list;
  const keyId = parameters.get("keyid");
  if (typeof keyId !== "string" || keyId === "") throw malformed("Signature-Input has no keyid.");
  notes.keyId = keyId;
  notes.signedText = signatureBase(view, components, text);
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
export function readRfc9421(view: View): ((notes: Notes) => Claim)[] {
  const inputs = signatureInputsOf(view);
  if (inputs.length > MAX_SIGNATURES) throw unsupported(`The message has more than ${MAX_SIGNATURES} signatures.`);
  const signatures = new Map(byteSequencesOf(view, "signature"));
  return inputs.map((input) => (notes) => readClaim(view, input, signatures.get(input.label), notes));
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

export function draftRfc9421(view: View, { keyId, scheme, components, created, expires }: Intent): Draft {
  if (!REGISTERED.includes(scheme)) throw invalidOption(`RFC 9421 has no algorithm ${quote(scheme)}.`);
  const parameters = new Map<string, BareItem>([["created", created]]);
  if (expires !== undefined) parameters.set("expires", expires);
  const items = components.map(componentItem);
  const input = serializeInnerList([items, parameters.set("keyid", keyId).set("alg", scheme)]);
  return {
    text: signatureBase(view, items, input),
    headers: (signature) => ({
      "signature-input": `sig1=${input}`,
      signature: `sig1=:${base64.encode(signature)}:`,
    }),
  };
}
