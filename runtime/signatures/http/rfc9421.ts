import { base64 } from "@scure/base";
import {
  type BareItem,
  type InnerList,
  type Item,
  isInnerList,
  type Parameters,
  parseItem,
  serializeInnerList,
  serializeItem,
} from "structured-headers";
import type { Scheme } from "../crypto/schemes.js";
import { invalidOption, malformed, type Notes, quote, reasonOf, unsupported } from "../failure.js";
import type { Claim, Draft, Intent } from "./claim.js";
import { componentValue, dictionaryOf } from "./components.js";
import { linesOf, type View } from "./message.js";

const REGISTERED: readonly Scheme[] = ["rsa-v1_5-sha256", "rsa-pss-sha512", "ed25519", "ecdsa-p256-sha256"];

/** Each signature may cost the verifier a fetch of its key. */
const MAX_SIGNATURES = 4;

function signatureBase(view: View, input: InnerList): string {
  const components = input[0].map((item): [string, string] => [serializeItem(item), componentValue(view, item)]);
  return linesOf([...components, ['"@signature-params"', serializeInnerList(input)]]);
}

/** A structured field lets a later parameter or label replace an earlier one, which shows as a separator too many. */
function refuseRepeats(header: string, members: readonly (Item | InnerList)[]): void {
  const separators = header.replace(/"(?:[^"\\]|\\.)*"?|[^",;]+/g, "").length;
  const items = members.flatMap((member) => (isInnerList(member) ? [member, ...member[0]] : [member]));
  const parameters = items.reduce((count, item) => count + item[1].size, 0);
  if (separators > members.length - 1 + parameters) throw malformed("Signature-Input repeats a label or a parameter.");
}

function timeOf(parameters: Parameters, name: string): number | undefined {
  const value = parameters.get(name);
  if (value === undefined) return undefined;
  if (typeof value === "number" && Number.isInteger(value)) return value * 1000;
  throw malformed(`The signature's ${name} is ${quote(value)}, not a Unix time.`);
}

function readClaim(view: View, input: Item | InnerList, bytes: unknown, notes: Notes): Claim {
  if (!isInnerList(input)) throw malformed("Signature-Input must list the covered components in parentheses.");
  const [components, parameters] = input;
  const keyId = parameters.get("keyid");
  if (typeof keyId !== "string" || keyId === "") throw malformed("Signature-Input has no keyid.");
  notes.keyId = keyId;
  notes.signedText = signatureBase(view, input);
  if (!(bytes instanceof ArrayBuffer))
    throw malformed("The Signature header has no bytes under Signature-Input's label.");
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
    signature: new Uint8Array(bytes),
    texts: [notes.signedText],
  };
}

/** A reader for each signature of a message, so that one that is faulty does not hide the others. */
export function readRfc9421(view: View): ((notes: Notes) => Claim)[] {
  const inputs = dictionaryOf(view, "signature-input");
  const signatures = dictionaryOf(view, "signature");
  if (inputs.size === 0) throw malformed("The Signature-Input header is empty.");
  if (inputs.size > MAX_SIGNATURES) throw unsupported(`The message has more than ${MAX_SIGNATURES} signatures.`);
  refuseRepeats(view.headers.get("signature-input") ?? "", [...inputs.values()]);
  return [...inputs].map(
    ([label, input]) =>
      (notes) =>
        readClaim(view, input, signatures.get(label)?.[0], notes),
  );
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
  const input: InnerList = [components.map(componentItem), parameters.set("keyid", keyId).set("alg", scheme)];
  return {
    text: signatureBase(view, input),
    headers: (signature) => ({
      "signature-input": `sig1=${serializeInnerList(input)}`,
      signature: `sig1=:${base64.encode(signature)}:`,
    }),
  };
}
