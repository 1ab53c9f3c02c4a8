import { provideRequire } from "#bundling";
import type { Dictionary } from "../model/dictionary.js";
import { FedloomError } from "../model/errors.js";
import { exceeded, type Limits } from "../model/limits.js";
import { AS_CONTEXT } from "../model/term.js";
import { isObject, type Members, toArray } from "../model/value.js";

/** The objects in a node's properties and lists. A named graph and a JSON literal are worlds of their own. */
function childrenOf(node: Members): Members[] {
  const members = Object.entries(node).filter(([key]) => key !== "@graph" && key !== "@value");
  return members.flatMap(([, values]) => toArray(values).filter(isObject));
}

function descendantsOf(node: Members): Members[] {
  return childrenOf(node).flatMap((child) => [child, ...descendantsOf(child)]);
}

function defaultGraphOf(node: Members): Members[] {
  return Object.keys(node).join() === "@graph" ? (node["@graph"] as Members[]) : [node];
}

/** Takes the nodes out of every `@included`, and puts together those that share an id. */
function gather(expanded: readonly Members[]): Map<unknown, Members> {
  const pool = new Map<unknown, Members>();
  const included = expanded.flatMap((node) => [node, ...descendantsOf(node)]).filter((node) => "@included" in node);
  for (const node of [...expanded, ...included.flatMap((holder) => holder["@included"] as Members[])]) {
    const key = node["@id"] ?? node;
    const first = pool.get(key);
    if (first === undefined) pool.set(key, node);
    else mergeInto(first, node);
  }
  for (const node of [...included, ...pool.values()]) delete node["@included"];
  return pool;
}

function mergeInto(target: Members, source: Members): void {
  for (const [key, values] of Object.entries(source)) {
    const held = target[key];
    if (isObject(held) && isObject(values)) mergeInto(held, values);
    else target[key] = Array.isArray(held) ? held.concat(values) : values;
  }
}

/** Embeds each node where it is first referred to, nearest the root first. What is left over stays `@included`. */
function embed(expanded: readonly Members[], limits: Limits): Members {
  const pool = gather(expanded);
  const nodes = [...pool.values()];
  const idsIn = (node: Members): unknown[] => descendantsOf(node).map((child) => child["@id"]);
  const referred = new Set(nodes.flatMap((node) => idsIn(node).filter((id) => id !== undefined && id !== node["@id"])));
  const root = (expanded.length > 1 && nodes.find((node) => !referred.has(node["@id"]))) || (nodes[0] ?? {});
  pool.delete(root["@id"] ?? root);
  for (let [level, depth] = [childrenOf(root), 1]; level.length > 0; level = level.flatMap(childrenOf), depth++) {
    if (depth > limits.depth) throw exceeded(limits, "depth");
    for (const reference of level) {
      const node = pool.get(reference["@id"]);
      if (node && pool.delete(reference["@id"])) mergeInto(reference, node);
    }
  }
  return pool.size > 0 ? { ...root, "@included": [...pool.values()] } : root;
}

/** Any JSON-LD as one tree under the Activity Streams context. */
export async function toTree(json: object, dictionary: Dictionary, limits: Limits): Promise<Members> {
  provideRequire();
  const { default: jsonld } = await import("jsonld");
  let missing: string | undefined;
  const documentLoader = async (url: string): Promise<never> => {
    const context = dictionary.context(url);
    if (context !== undefined) return { documentUrl: url, document: { "@context": structuredClone(context) } } as never;
    missing = url;
    throw new Error(url);
  };
  const declared = toArray<unknown>(json).map((node) => (isObject(node) ? { "@context": AS_CONTEXT, ...node } : node));
  try {
    const expanded = await jsonld.expand(declared as never, { documentLoader });
    const tree = embed((expanded as Members[]).flatMap(defaultGraphOf), limits);
    return await jsonld.compact(tree as never, AS_CONTEXT as never, { documentLoader, skipExpansion: true });
  } catch (cause) {
    if (cause instanceof FedloomError) throw cause;
    if (missing !== undefined) {
      throw new FedloomError("unloadable-context", `The context ${missing} is not known: give a loader.`, { cause });
    }
    throw new FedloomError("invalid-json-ld", `The document is not valid JSON-LD: ${cause}`, { cause });
  }
}
