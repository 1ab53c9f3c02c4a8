import { registry } from "fedloom";
import { codecOf } from "../../runtime/model/registry.js";
import { statementsOf } from "../support/oracle.js";
import { AS, AS_CONTEXT, XSD } from "./support.js";

const knownTerms = codecOf(registry).dictionary.terms;

/** A document is read as if its context began with Activity Streams, and with some more. */
export function withActivityStreams(json, ...more) {
  return { ...json, "@context": [AS_CONTEXT, ...more, ...[json["@context"] ?? []].flat()] };
}

function respelt({ "@value": value, ...rest }) {
  // A date is its instant.
  if (rest["@type"] === `${XSD}dateTime`) {
    return { ...rest, value: Date.parse(/Z|[+-]\d\d:?\d\d$/.test(value) ? value : `${value}Z`) || value };
  }
  // Quotes around a boolean or a typed number do not count.
  const isQuoted = /^(?:true|false)$/.test(value) || (rest["@type"]?.startsWith(XSD) && /^[\d.]+$/.test(value));
  return { ...rest, value: isQuoted ? JSON.parse(value) : value };
}

function normalised(line: string): string[] {
  // An empty IRI is absent.
  if (line.endsWith('@id "./"') || line.endsWith('_:quoteUrl {"@value":""}')) return [];
  // A map in `name` is a language map.
  const tagged = line.replace(/#name _:(\w\w) (\{.*)\}$/, '#name $2,"@language":"$1"}');
  const [, path, literal] = /^(.*?) (\{"@value".*)$/s.exec(tagged) ?? [];
  // The public audience has one IRI.
  return [
    literal ? `${path} ${JSON.stringify(respelt(JSON.parse(literal)))}` : line.replace(/"Public"$/, `"${AS}Public"`),
  ];
}

/**
 * What jsonld.js takes a document and its rewritten form to say, but for the documented normalisations. A name that the
 * original leaves undeclared counts as the known term, where the rewritten form declares it so.
 */
export async function bothStatements(original, written) {
  const plain = (await statementsOf(withActivityStreams(original))).join("\n");
  const isAssumed = ([name, term]) =>
    knownTerms.get(name)?.iri === (term?.["@id"] ?? term) && new RegExp(`[ "]_:${name}[ "]`).test(plain);
  const contexts = [written["@context"]].flat();
  const assumed = Object.entries(contexts.find((context) => typeof context === "object") ?? {}).filter(isAssumed);
  const security = contexts.filter((context) => context === "https://w3id.org/security/v1");
  const before = withActivityStreams(original, ...security, Object.fromEntries(assumed));
  const sides = await Promise.all([before, written].map(statementsOf));
  return sides.map((lines) => [...new Set(lines.flatMap(normalised))].sort());
}
