import type { Dictionary } from "../dictionary.js";
import { FedloomError } from "../errors.js";
import { exceeded, type Limits } from "../limits.js";
import { AS_CONTEXT } from "../term.js";
import { isObject, own, toArray } from "../value.js";
import { bundledContext } from "./bundled.js";
import { Context, checkLength } from "./context.js";

const LAYERS_FOR_EACH_LEVEL = 4;
const MOST_UNLOADED = 16;
/** The most context documents that one URL may lead to. More is a cycle. */
const MOST_LOADS = 32;

/** Looking a name up goes through every layer, so their number is bounded. */
export function checkLayers({ layers }: Context, limits: Limits): void {
  if (layers > limits.depth * LAYERS_FOR_EACH_LEVEL) throw exceeded(limits, "contextSize");
}

/** The context that results from laying one entry of a `@context` over another: an object, a URL or `null`. */
export function layContext(start: Context, entry: unknown, dictionary: Dictionary, limits: Limits): Context {
  let loads = 0;

  function load(below: Context, url: string): Context {
    if (++loads > MOST_LOADS) throw new FedloomError("invalid-context", `The context ${url} has no end.`);
    const json = dictionary.context(checkLength(url));
    const context = new Context(below);
    if (json === undefined) context.unloaded = Object.freeze([...new Set(below.unloaded).add(url)]);
    if ((context.unloaded?.length ?? 0) > MOST_UNLOADED) {
      throw new FedloomError("context-too-large", `More than ${MOST_UNLOADED} unknown contexts are in force at once.`);
    }
    if (bundledContext(url) === bundledContext(AS_CONTEXT)) context.hasActivityStreams = true;
    else if (own(dictionary.documents, url) !== undefined) context.hasSupplied = true;
    return json === undefined ? context : toArray(json ?? [null]).reduce(lay, context);
  }

  function lay(below: Context, json: unknown): Context {
    checkLayers(below, limits);
    if (typeof json === "string") return load(below, json);
    if (json === null) return Object.assign(new Context(), { lenient: false });
    if (!isObject(json)) return below;
    const url = json["@import"];
    if (typeof url !== "string") return new Context(below, json);
    // An imported context is merged into the importing one, whose prefixes its terms then use.
    const imported = dictionary.context(url);
    return new Context(load(below, url), isObject(imported) ? { ...imported, ...json } : json);
  }

  return lay(start, entry);
}
