// Guesses which known type an unknown one extends.
import type { Registry } from "../../runtime/model/registry.js";
import { AS } from "../../runtime/model/term.js";
import type { AnyType } from "../../runtime/model/type.js";
import { compareText } from "../ontology/iri.js";
import type { NodeTally } from "./tally.js";

/** A likely parent, and the end of the sentence that says why. */
export interface Parents {
  readonly types: readonly AnyType[];
  readonly reason: string;
}

/** The fields that mark a type of Activity Streams. The first row that most of the values have decides. */
const MARKS: readonly (readonly [type: string, fields: readonly string[]])[] = [
  ["Service", ["inbox", "outbox"]],
  ["Link", ["href"]],
  ["Activity", ["actor", "object"]],
  ["OrderedCollectionPage", ["orderedItems", "partOf"]],
  ["CollectionPage", ["partOf"]],
  ["OrderedCollection", ["orderedItems"]],
  ["Collection", ["items"]],
  ["Collection", ["totalItems"]],
  ["Place", ["latitude"]],
  ["Note", ["content", "attributedTo"]],
  ["Note", ["contentMap", "attributedTo"]],
  ["Activity", ["actor"]],
];

/** The type of Activity Streams that a name ends in, as `GeneratedNote` ends in `Note`. */
function typeInName(name: string, registry: Registry): AnyType | undefined {
  const endings = [...name.matchAll(/\p{Lu}/gu)].map(({ index }) => name.slice(index));
  return endings.map((ending) => registry.get(AS + ending)).find((type) => type !== undefined);
}

/** The parents of a type, from the tallies of each of its spellings. */
export function guessParents(name: string, tallies: readonly NodeTally[], registry: Registry): Parents {
  const total = (countIn: (tally: NodeTally) => number | undefined): number =>
    tallies.reduce((sum, tally) => sum + (countIn(tally) ?? 0), 0);
  const isUsual = (times: number): boolean => times * 2 >= total(({ seen }) => seen);

  const usualIn = (counts: "companions" | "implied"): AnyType[] =>
    [...new Set(tallies.flatMap((tally) => [...tally[counts].keys()]))]
      .filter((type) => isUsual(total((tally) => tally[counts].get(type))))
      .sort((a, b) => compareText(a.iri, b.iri));

  const companions = usualIn("companions");
  if (companions.length > 0) return { types: companions, reason: 'from the types named beside it in "type"' };

  const mark = MARKS.find(([, fields]) => fields.every((field) => isUsual(total((tally) => tally.fields.get(field)))));
  const marked = registry.get(AS + (mark?.[0] ?? "Object")) as AnyType;
  const implied = usualIn("implied").find((type) => !marked.isOrExtends(type));
  if (implied !== undefined) return { types: [implied], reason: "from the property that holds it" };

  const named = typeInName(name, registry);
  // The actors are siblings, and so are a note and an article: there the name knows better than the fields.
  const family = ["Service", "Note"].includes(marked.name) ? (marked.parents[0] as AnyType) : marked;
  const Activity = registry.get(`${AS}Activity`) as AnyType;
  if (named?.isOrExtends(family) && named.isOrExtends(Activity) === marked.isOrExtends(Activity)) {
    return { types: [named], reason: "from its name" };
  }
  return { types: [marked], reason: mark ? `from its ${mark[1].join(" and ")}` : "for lack of a closer one" };
}
