import { activityStreams } from "../../model/contexts/bundled-activitystreams.js";
import { isObject, type Json, type Members, own, toArray } from "../../model/value.js";
import { Refusal } from "../refusal.js";

let standard: Members | undefined;

function iriOf(definition: unknown, terms: Members): unknown {
  const iri = isObject(definition) ? definition["@id"] : definition;
  const [prefix = "", ...rest] = typeof iri === "string" ? iri.split(":") : [];
  const namespace = rest.length > 0 ? own(terms, prefix) : undefined;
  return typeof namespace === "string" ? namespace + rest.join(":") : iri;
}

/** Refuses a context, at any depth, under which a peer that reads JSON-LD and one that reads JSON would disagree. */
export function checkContexts(json: Json, outer?: Members): void {
  if (typeof json !== "object" || json === null) return;
  standard ??= activityStreams();
  const declarations = toArray(isObject(json) ? json["@context"] : undefined).filter(isObject) as Members[];
  const terms: Members =
    declarations.length === 0 ? (outer ?? standard) : Object.assign({}, outer ?? standard, ...declarations);
  for (const [name, definition] of declarations.flatMap(Object.entries)) {
    const usual = name.startsWith("@") ? undefined : own(standard, name);
    if (usual === undefined || iriOf(definition, terms) === iriOf(usual, standard)) continue;
    throw new Refusal(400, "redefined-term", `The @context gives the Activity Streams term "${name}" another meaning.`);
  }
  for (const member of Object.values(json)) checkContexts(member, terms);
}
