import { type Json, type JsonObject, toArray } from "../../model/value.js";
import { malformed, quote, unsupported } from "../failure.js";

/** A node object of expanded JSON-LD, being rebuilt. */
type ExpandedNode = { [key: string]: Json };

const PROOF = "https://w3id.org/security#proof";
const RESTRUCTURING: readonly string[] = ["@graph", "@included", "@reverse"];
const ABSOLUTE_IRI: RegExp = /^[a-z][a-z\d+.-]*:\S*$/i;
const LANGUAGE_TAG: RegExp = /^[\w-]+$/;

function itemsOf(value: Json | undefined): readonly JsonObject[] {
  return toArray(value) as readonly JsonObject[];
}

function isIri(value: Json | undefined): value is string {
  return typeof value === "string" && ABSOLUTE_IRI.test(value);
}

/** The node objects directly under a node, through lists, leaving out an integrity proof's own graph. */
function childrenOf(node: JsonObject): JsonObject[] {
  const unlist = (item: JsonObject): JsonObject[] =>
    "@list" in item ? itemsOf(item["@list"]).flatMap(unlist) : [item];
  return Object.entries(node)
    .filter(([key]) => !key.startsWith("@"))
    .flatMap(([key, items]) => itemsOf(items).filter((item) => key !== PROOF || !isBareGraph(item)))
    .flatMap(unlist)
    .filter((item) => !("@value" in item));
}

function isBareGraph(item: JsonObject): boolean {
  return "@graph" in item && Object.keys(item).length === 1;
}

/** A node and all nodes under it, the shallowest first. */
function nodesUnder(root: JsonObject): JsonObject[] {
  const nodes = [root];
  for (const node of nodes) nodes.push(...childrenOf(node));
  return nodes;
}

/** Refuses a malformed language tag. N-Quads does not escape one, so it could smuggle in whole statements. */
function checkLanguages(value: Json): void {
  if (typeof value !== "object" || value === null) return;
  const language = (value as JsonObject)["@language"];
  if (typeof language === "string" && !LANGUAGE_TAG.test(language)) {
    throw malformed(`The document has the invalid language tag ${quote(language)}.`);
  }
  for (const member of Object.values(value)) checkLanguages(member);
}

/**
 * The one top-level node of an expanded document. The signature covers a graph, not a tree, so the keywords that let
 * a third party rearrange the tree are refused. Expansion has undone any alias for them.
 */
export function rootOf(expanded: readonly JsonObject[]): JsonObject {
  const [root, ...others] = expanded;
  if (root === undefined) throw malformed("The document has no data that its @context defines.");
  if (others.length > 0) throw unsupported("A signed document must not use @graph.");
  for (const node of nodesUnder(root)) {
    const keyword = RESTRUCTURING.find((name) => name in node);
    if (keyword !== undefined) throw unsupported(`A signed document must not use ${keyword}.`);
    if (String(node["@id"]).startsWith("_:")) throw unsupported("A signed document must not label its blank nodes.");
  }
  if ("@id" in root && !isIri(root["@id"])) throw malformed("The document's id is not an absolute IRI.");
  checkLanguages(root);
  return root;
}

function signedItems(items: Json | undefined): JsonObject[] {
  return itemsOf(items).flatMap((item): JsonObject[] => {
    if ("@list" in item) return [{ "@list": signedItems(item["@list"]) }];
    if (!("@value" in item)) return "@id" in item && !isIri(item["@id"]) ? [] : [signedNode(item)];
    const { "@index": index, "@direction": direction, ...literal } = item;
    return [literal];
  });
}

/** Drops what never reaches RDF: undeclared names, relative IRIs and indexes. An integrity proof would no longer hold. */
function signedNode(node: JsonObject): ExpandedNode {
  const signed: ExpandedNode = {};
  for (const [key, value] of Object.entries(node)) {
    if (key === "@id") signed[key] = value;
    const items =
      key === "@type" ? toArray(value).filter(isIri) : isIri(key) && key !== PROOF ? signedItems(value) : [];
    if (items.length > 0) signed[key] = items;
  }
  return signed;
}

function isDescription(node: JsonObject): boolean {
  return "@id" in node && Object.keys(node).length > 1;
}

function mergeInto(home: ExpandedNode, part: ExpandedNode): void {
  for (const key of Object.keys(part)) {
    if (key === "@id") continue;
    const items = [...toArray(home[key]), ...toArray(part[key])];
    home[key] = [...new Map(items.map((item) => [JSON.stringify(item), item])).values()];
    delete part[key];
  }
}

/**
 * The statements that the signature covers, and no others. A third party can move what is said of a node to any other
 * place that names it, so all of that is gathered at the shallowest one.
 */
export function signedData(root: JsonObject): JsonObject {
  const signed = signedNode(root);
  const homes = new Map<Json | undefined, ExpandedNode>();
  const parts = nodesUnder(signed).filter((node) => node === signed || isDescription(node));
  for (const part of [...parts, ...droppedDescriptions(root)]) {
    const home = homes.get(part["@id"]);
    if (home === undefined) homes.set(part["@id"], part);
    else if (JSON.stringify(home) !== JSON.stringify(part)) mergeInto(home, part);
  }
  return signed;
}

/** Finds the nodes under a member that is not signed. What is said of those nodes is signed all the same. */
function droppedDescriptions(root: JsonObject): ExpandedNode[] {
  return nodesUnder(root).flatMap((node) => {
    const relative = "@id" in node && !isIri(node["@id"]);
    const unsigned = Object.entries(node).filter(([key]) => relative || !isIri(key) || key === PROOF);
    return childrenOf(Object.fromEntries(unsigned))
      .filter((child) => !("@id" in child) || isIri(child["@id"]))
      .flatMap((child) => nodesUnder(signedNode(child)).filter(isDescription));
  });
}
