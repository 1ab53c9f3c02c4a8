import { XSD } from "../../runtime/model/term.js";
import { isObject, type Members, own, toArray } from "../../runtime/model/value.js";
import { FEDLOOM, namespaceOf, OWL, RDF, RDFS, VANN, withoutDelimiter } from "../ontology/iri.js";
import type { AstoolDefinition } from "./astool-definition.js";
import { expandPrefix, TYPE } from "./iris.js";
import type { Source } from "./source.js";
import { isClassKind, plain, Statements, TRUE } from "./statements.js";

/** astool's names for language tags, media types and link relations, which are all strings on the wire. */
const RFC = "https://tools.ietf.org/html/";

/**
 * Writes an astool definition as OWL. astool takes a term's `name` for its identity, and its `id` and `url` for links
 * to documentation; so references are resolved by name, in this definition or in one that was given with it.
 */
export function translateAstool(definition: AstoolDefinition, others: readonly AstoolDefinition[]): Source {
  const { file, iri, namespace, header, members, prefixes, blankPrefix } = definition;
  const out = new Statements({ file, line: definition.lineOf(header) }, blankPrefix);

  function resolve(name: string): string {
    const [, prefix = "", local = ""] = /^([^:]*):(?!\/\/)(.*)$/s.exec(name) ?? [];
    const vocabulary = own(prefixes, prefix);
    if (vocabulary === undefined) return name.includes(":") ? name : definition.iriOf(name);
    if (vocabulary === RFC) return `${XSD}string`;
    return (
      others.find((other) => withoutDelimiter(other.iri) === withoutDelimiter(vocabulary))?.iriOf(local) ??
      definition.foreignIri(vocabulary, local)
    );
  }

  function references(value: unknown): string[] {
    return toArray(value).flatMap((item) => {
      if (!isObject(item)) return typeof item === "string" ? [resolve(item)] : [];
      return references(item.unionOf ?? item.name ?? item.id);
    });
  }

  function describe(subject: string, { notes, isDefinedBy, url }: Members): void {
    if (typeof notes === "string") out.add(subject, `${RDFS}comment`, plain(notes));
    const page = url ?? isDefinedBy;
    if (typeof page === "string") out.add(subject, `${RDFS}seeAlso`, page);
  }

  function addClass(subject: string, member: Members): void {
    for (const parent of references(member.subClassOf)) out.add(subject, `${RDFS}subClassOf`, parent);
    for (const other of references(member.disjointWith)) out.add(subject, `${OWL}disjointWith`, other);
    if (member["@wtf_typeless"] === true) out.add(subject, `${FEDLOOM}typeless`, TRUE);
  }

  function addProperty(subject: string, member: Members, isFunctional: boolean): void {
    const range = references(member.range);
    const isText = range.includes(`${RDF}langString`);
    const unordered = definition.unorderedFormOf(member.name as string);
    out.addUnion(subject, `${RDFS}domain`, references(member.domain));
    out.addUnion(subject, `${RDFS}range`, isText ? range.filter((type) => type !== `${XSD}string`) : range);
    for (const parent of references(member.subPropertyOf)) out.add(subject, `${RDFS}subPropertyOf`, parent);
    if (unordered !== undefined) out.add(subject, `${FEDLOOM}orderedFormOf`, unordered);
    // go-fed writes a lone value without an array.
    else if (!isFunctional && !isText) out.add(subject, `${FEDLOOM}bare`, TRUE);
    for (const type of references(member["@wtf_without_property"])) {
      const none = { value: "0", datatype: `${XSD}nonNegativeInteger` };
      const restriction = {
        [TYPE]: `${OWL}Restriction`,
        [`${OWL}onProperty`]: subject,
        [`${OWL}maxCardinality`]: none,
      };
      out.add(type, `${RDFS}subClassOf`, out.blank(restriction));
    }
  }

  out.add(iri, TYPE, `${OWL}Ontology`);
  out.add(iri, `${VANN}preferredNamespaceUri`, plain(namespace));
  if (typeof header.name === "string") out.add(iri, `${RDFS}label`, plain(header.name));
  describe(iri, header);
  for (const [name, member] of members) {
    const subject = definition.iriOf(name);
    const kinds = toArray(member.type).map((kind) => expandPrefix(String(kind), prefixes));
    out.place = { file, line: definition.lineOf(member) };
    for (const kind of kinds) out.add(subject, TYPE, kind);
    out.add(subject, `${FEDLOOM}term`, plain(name));
    describe(subject, member);
    if (kinds.some(isClassKind)) addClass(subject, member);
    else addProperty(subject, member, kinds.includes(`${OWL}FunctionalProperty`));
  }
  const usable = Object.entries(prefixes).filter(([, prefix]) => namespaceOf(prefix) === prefix);
  return { file, prefixes: Object.fromEntries(usable), quads: out.quads };
}
