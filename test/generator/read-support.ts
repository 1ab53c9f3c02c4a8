import { FEDLOOM } from "../../generator/ontology/iri.js";
import { type DefinitionInput, type ReadOptions, readDefinitions, type Source } from "../../generator/read/index.js";
import { USUAL_PREFIXES } from "../../generator/read/iris.js";

export const EX = "https://kiln.example/ns#";
const PREFIXES = { ex: EX, fedloom: FEDLOOM, schema: "https://schema.org/", ...USUAL_PREFIXES };

/** Turtle with the usual prefixes, all on its first line. */
export function turtle(body: string, file = "kiln.ttl") {
  const prefixes = Object.entries(PREFIXES).map(([prefix, iri]) => `@prefix ${prefix}: <${iri}> .`);
  return { file, text: `${prefixes.join(" ")}\n${body}` };
}

export function json(value: unknown, file = "kiln.jsonld") {
  return { file, text: JSON.stringify(value, null, 2) };
}

function short(iri: string) {
  const [prefix, namespace] = Object.entries(PREFIXES).find(([, namespace]) => iri.startsWith(namespace)) ?? [];
  return iri === `${USUAL_PREFIXES.rdf}type` ? "a" : namespace ? `${prefix}:${iri.slice(namespace.length)}` : iri;
}

/** Each statement about a named subject as a line like Turtle's, with blank nodes and lists written in place. */
export function factsOf({ quads }: Source) {
  function show(node: Source["quads"][number]["object"]): string {
    if (typeof node !== "string") return JSON.stringify(node.value) + (node.language ? `@${node.language}` : "");
    if (!node.startsWith("_:")) return node.endsWith("#nil") ? "()" : short(node);
    const said = new Map(quads.filter((q) => q.subject === node).map((q) => [short(q.predicate), show(q.object)]));
    if (said.has("rdf:first")) return `(${said.get("rdf:first")} ${said.get("rdf:rest")?.slice(1)}`.replace(" )", ")");
    return `[${[...said]
      .map((pair) => pair.join(" "))
      .sort()
      .join("; ")}]`;
  }
  // A wire name that is the local name is the rule, and would only lengthen the expectations.
  const isPlain = ({ subject, predicate, object }) =>
    predicate === `${FEDLOOM}term` && subject.endsWith(`#${object.value}`);
  const named = quads.filter((quad) => !quad.subject.startsWith("_:") && !isPlain(quad));
  return named.map(({ subject, predicate, object }) => `${short(subject)} ${short(predicate)} ${show(object)}`).sort();
}

export async function read(inputs: DefinitionInput[], options?: ReadOptions) {
  const { sources, diagnostics } = await readDefinitions(inputs, options);
  return { sources, diagnostics, facts: sources.flatMap(factsOf), codes: diagnostics.map(({ code }) => code) };
}
