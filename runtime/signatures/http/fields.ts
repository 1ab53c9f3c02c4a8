import {
  type BareItem,
  type Dictionary,
  type InnerList,
  type Item,
  isInnerList,
  type Parameters,
  parseDictionary,
  serializeInnerList,
} from "structured-headers";
import { type Bytes, fromBase64 } from "../bytes.js";
import { malformed, reasonOf } from "../failure.js";
import { boundedHeader, type SignableMessage } from "./message.js";

/** One member of `Signature-Input`. */
export interface SignatureInput {
  readonly label: string;
  readonly list: InnerList;
  /** The list in canonical form, which ends the signature base. */
  readonly text: string;
}

// A general parser of structured fields takes longer than the RSA check. These patterns read the one canonical shape
// that nearly every signer writes, and leave any other to it.
const PLAIN_BYTES: RegExp = /^([a-z][a-z\d_-]*)=:([A-Za-z\d+/=]+):$/;
const PLAIN_INPUT: RegExp = /^([a-z][a-z\d_-]*)=\("(@?[a-z\d-]+(?:" "@?[a-z\d-]+)*)"\)/;
const PLAIN_PARAMETER: RegExp = /;([a-z]+)=(?:([1-9]\d{0,14})|"([ !#-[\]-~]*)")/y;
const NO_PARAMETERS: Parameters = /*@__PURE__*/ new Map();

/** A header as an RFC 8941 dictionary, which is empty if the header is absent. */
export function dictionaryOf(signable: SignableMessage, name: string): Dictionary {
  const header = boundedHeader(signable, name) ?? "";
  try {
    return parseDictionary(header);
  } catch (error) {
    throw malformed(`The ${name} header is not a structured dictionary. ${reasonOf(error)}.`);
  }
}

/** The members of a dictionary of byte sequences. One of another type has no value. */
export function byteSequencesOf(signable: SignableMessage, name: string): [key: string, value: Bytes | undefined][] {
  const plain = PLAIN_BYTES.exec(boundedHeader(signable, name) ?? "");
  if (plain !== null) return [[plain[1] as string, fromBase64(plain[2] as string)]];
  const members = [...dictionaryOf(signable, name)];
  return members.map(([key, [value]]) => [key, value instanceof ArrayBuffer ? new Uint8Array(value) : undefined]);
}

export function readPlainInput(header: string): SignatureInput | undefined {
  const [start, label = "", names = ""] = PLAIN_INPUT.exec(header) ?? [];
  if (start === undefined) return undefined;
  const parameters = new Map<string, BareItem>();
  for (let offset = start.length; offset < header.length; offset = PLAIN_PARAMETER.lastIndex) {
    PLAIN_PARAMETER.lastIndex = offset;
    const [, name, integer, text] = PLAIN_PARAMETER.exec(header) ?? [];
    if (name === undefined || parameters.has(name)) return undefined;
    parameters.set(name, text ?? Number(integer));
  }
  const components = names.split('" "').map((name): Item => [name, NO_PARAMETERS]);
  return { label, list: [components, parameters], text: header.slice(label.length + 1) };
}

/** Refuses a repeated parameter or label. The parser keeps only the last, so the separators are counted instead. */
function refuseRepeats(header: string, inputs: readonly SignatureInput[]): void {
  const separators = header.replace(/"(?:[^"\\]|\\.)*"?|[^",;]+/g, "").length;
  const items = inputs.flatMap(({ list }) => [list, ...list[0]]);
  const parameters = items.reduce((count, item) => count + item[1].size, 0);
  if (separators > inputs.length - 1 + parameters) throw malformed("Signature-Input repeats a label or a parameter.");
}

export function signatureInputsOf(signable: SignableMessage): SignatureInput[] {
  const header = boundedHeader(signable, "signature-input");
  if (!header) throw malformed("The Signature-Input header is empty.");
  const plain = readPlainInput(header);
  if (plain !== undefined) return [plain];
  const inputs = [...dictionaryOf(signable, "signature-input")].map(([label, list]): SignatureInput => {
    if (isInnerList(list)) return { label, list, text: serializeInnerList(list) };
    throw malformed("Signature-Input must list the covered components in parentheses.");
  });
  refuseRepeats(header, inputs);
  return inputs;
}
