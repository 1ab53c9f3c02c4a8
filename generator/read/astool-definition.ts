import { isObject, type Members, toArray } from "../../runtime/model/value.js";
import { commonestNamespace, localNameOf, OWL, withoutDelimiter } from "../ontology/iri.js";
import { aliasesOf, bundledTerms } from "./bundled-terms.js";
import { expandPrefix, USUAL_PREFIXES } from "./iris.js";
import type { JsonLines } from "./lines.js";
import { Unreadable } from "./problem.js";
import type { Document } from "./source.js";

/** The keys that astool's own files use, by the local name of what they stand for, where the two differ. */
const KEYS: ReadonlyMap<string, string> = new Map([
  ["@id", "id"],
  ["@type", "type"],
  ["comment", "notes"],
  ["URL", "url"],
  ["imports", "sections"],
]);

/** The same JSON under astool's usual keys, whatever aliases the file chose. Examples are payloads, and are left out. */
function withUsualKeys(json: unknown, aliases: ReadonlyMap<string, string>): unknown {
  if (Array.isArray(json)) return json.map((item) => withUsualKeys(item, aliases));
  if (!isObject(json)) return json;
  const entries = Object.entries(json).flatMap(([key, value]) => {
    const local = localNameOf(aliases.get(key) ?? key);
    return local === "workExample" ? [] : [[KEYS.get(local) ?? local, withUsualKeys(value, aliases)]];
  });
  return Object.fromEntries(entries);
}

function membersOf({ members, sections }: Members): Members[] {
  const parts = isObject(sections) && !("members" in sections) ? Object.values(sections) : toArray(sections);
  return [...toArray(members).filter(isObject), ...parts.filter(isObject).flatMap(membersOf)];
}

/** What a published context says of a vocabulary's names. astool's files know their context, but not their IRIs. */
function published(url: string): { terms: Map<string, string>; namespace: string } {
  const terms = bundledTerms(url);
  const fallback = withoutDelimiter(url) === url ? `${url}#` : url;
  return { terms, namespace: commonestNamespace(terms.values()) ?? fallback };
}

/** A definition in the dialect of go-fed's astool, which looks like JSON-LD and does not mean what JSON-LD would. */
export class AstoolDefinition {
  readonly file: string;
  readonly blankPrefix: string;
  readonly iri: string;
  readonly namespace: string;
  readonly prefixes: Readonly<Record<string, string>>;
  readonly header: Members;
  readonly members: ReadonlyMap<string, Members>;
  readonly #published: ReadonlyMap<string, string>;
  readonly #lines: JsonLines;

  /** Nothing, unless the JSON is an ontology that lists its terms by name as `owl:members`. */
  static from(json: unknown, document: Document, lines: JsonLines): AstoolDefinition | undefined {
    if (!isObject(json) || "@graph" in json) return undefined;
    const prefixes = { ...USUAL_PREFIXES, ...aliasesOf(json["@context"]) };
    const header = withUsualKeys(json, new Map(Object.entries(prefixes))) as Members;
    const isOntology = toArray(header.type).some((type) => expandPrefix(String(type), prefixes) === `${OWL}Ontology`);
    const isAstool = isOntology && membersOf(header).some((member) => "name" in member);
    return isAstool ? new AstoolDefinition(header, prefixes, document, lines) : undefined;
  }

  private constructor(header: Members, prefixes: Record<string, string>, document: Document, lines: JsonLines) {
    this.file = document.file;
    this.blankPrefix = document.blankPrefix;
    this.#lines = lines;
    this.header = header;
    this.prefixes = prefixes;
    this.iri = typeof header.id === "string" ? header.id : this.#refuse(header, 'The ontology has no "id".');
    this.members = this.#byName(membersOf(header));
    const { terms, namespace } = published(this.iri);
    this.#published = terms;
    this.namespace = terms.size > 0 ? namespace : (this.#namespaceInUse() ?? namespace);
  }

  lineOf({ id }: Members): number | undefined {
    return this.#lines.ids.get(String(id));
  }

  iriOf(name: string): string {
    if (this.unorderedFormOf(name) !== undefined) return this.namespace + name;
    const { id } = this.members.get(name) ?? {};
    const isIdentity = this.#published.size === 0 && typeof id === "string" && localNameOf(id) === name;
    return this.#published.get(name) ?? (isIdentity && URL.canParse(id) ? id : this.namespace + name);
  }

  /** The IRI of a name in a vocabulary whose definition was not given. */
  foreignIri(vocabulary: string, name: string): string {
    const { terms, namespace } = published(vocabulary);
    return terms.get(name) ?? namespace + name;
  }

  /** For `orderedItems`, the IRI of `items`: the published context gives both the same one. */
  unorderedFormOf(name: string): string | undefined {
    const iri = this.#published.get(name);
    return name.startsWith("ordered") && iri !== undefined && localNameOf(iri) !== name ? iri : undefined;
  }

  #namespaceInUse(): string | undefined {
    const ids = Array.from(this.members.values(), ({ id }) => String(id));
    return commonestNamespace(ids.filter((id) => id.startsWith(withoutDelimiter(this.iri))));
  }

  #byName(members: readonly Members[]): Map<string, Members> {
    const byName = new Map<string, Members>();
    for (const member of members) {
      const { name, type } = member;
      if (typeof name !== "string") this.#refuse(member, 'A member has no "name".');
      if (type === undefined) this.#refuse(member, `The member "${name}" has no "type".`);
      if (byName.has(name)) this.#refuse(member, `Two members are named "${name}".`);
      byName.set(name, member);
    }
    return byName;
  }

  #refuse(node: Members, message: string): never {
    throw new Unreadable({ code: "invalid-astool", file: this.file, line: this.lineOf(node), message });
  }
}
