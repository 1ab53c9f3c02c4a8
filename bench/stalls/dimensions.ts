// Requests that grow in one dimension each. The tests check their answers, and a benchmark their cost.

const AS = "https://www.w3.org/ns/activitystreams";
const PUBLIC = `${AS}#Public`;

/** An activity, before it is signed. */
type Json = Record<string, unknown>;

/** The ids that a request is about. `serial` differs for each request. */
export interface Cast {
  readonly actor: string;
  readonly account: string;
  readonly serial: string;
}

function many<Item>(count: number, make: (name: string) => Item): Item[] {
  return Array.from({ length: count }, (_, index) => make(index.toString(36)));
}

function keys(count: number, value: (name: string) => unknown, prefix = "k"): Json {
  return Object.fromEntries(many(count, (name) => [prefix + name, value(name)]));
}

function nested(depth: number, wrap: (inner: unknown) => unknown): unknown {
  return many(depth, () => 0).reduce(wrap, {});
}

function activity({ actor, account, serial }: Cast, type: unknown, members: Json): Json {
  return { "@context": AS, id: `${actor}/${serial}`, type, actor, to: [PUBLIC, account], ...members };
}

function note({ actor, account, serial }: Cast, members: Json, name = "note"): Json {
  return { id: `${actor}/${serial}/${name}`, type: "Note", attributedTo: actor, to: [PUBLIC, account], ...members };
}

const create = (cast: Cast, members: Json): Json => activity(cast, "Create", { object: note(cast, members) });
const long = (length: number): string => `https://x.example/${"y".repeat(length)}`;

/** A prefix of length `size`, used as often as `count`. */
function prefixed(cast: Cast, size: number, members: Json): Json {
  return create(cast, { "@context": { p: `${long(size)}#` }, ...members });
}

/** Each gives an activity whose length is about in proportion to `size`. */
export const DIMENSIONS: Readonly<Record<string, (cast: Cast, size: number) => Json>> = {
  text: (cast, size) => create(cast, { content: "x".repeat(size) }),
  markup: (cast, size) => create(cast, { content: "<b>".repeat(size) }),
  "an id": (cast, size) => create(cast, { id: `${cast.actor}/${"x".repeat(size)}` }),
  "a key": (cast, size) => create(cast, { ["k".repeat(size)]: 1 }),
  keys: (cast, size) =>
    create(
      cast,
      keys(size, () => 1),
    ),
  languages: (cast, size) => create(cast, { contentMap: keys(size, () => "x", "en-") }),
  nodes: (cast, size) => create(cast, { tag: many(size, (name) => ({ type: "Hashtag", name })) }),
  "blank nodes": (cast, size) => create(cast, { tag: many(size, () => ({ tag: {} })) }),
  "nodes with ids": (cast, size) =>
    activity(cast, "Like", {
      object: note(cast, { tag: many(size, (name) => ({ id: `${cast.actor}/${name}`, name })) }),
    }),
  types: (cast, size) => create(cast, { type: ["Note", ...many(size, (name) => `T${name}`)] }),
  names: (cast, size) => create(cast, { name: many(size, (name) => name) }),
  links: (cast, size) =>
    create(cast, { tag: many(size, (name) => `x:${name}`), url: many(size, (name) => `x:${name}`) }),
  "empty lists": (cast, size) => create(cast, { tag: many(size, () => []), other: many(size, () => [[], []]) }),
  numbers: (cast, size) =>
    create(
      cast,
      keys(5, () => many(size, () => 1)),
    ),
  depth: (cast, size) => create(cast, { tag: nested(Math.min(size, 2000), (tag) => ({ tag })) }),
  contexts: (cast, size) =>
    create(cast, { tag: many(size, (name) => ({ "@context": { [`a${name}`]: "x:y" }, a: 1 })) }),
  "context URLs": (cast, size) => create(cast, { "@context": many(size, () => AS) }),
  terms: (cast, size) => create(cast, { "@context": keys(size, (name) => `x:${name}`) }),
  "terms of many contexts": (cast, size) =>
    create(cast, { tag: many(100, (outer) => ({ "@context": keys(size, () => "x:y", outer), name: "x" })) }),
  "scoped terms": (cast, size) => {
    const scoped = { s: { "@id": "x:s", "@context": keys(size, () => "x:y") } };
    return create(cast, { "@context": scoped, tag: many(300, () => ({ s: { name: "x" } })) });
  },
  "a prefix of links": (cast, size) => prefixed(cast, size, { tag: many(Math.ceil(size / 20), (name) => `p:${name}`) }),
  "a prefix of keys": (cast, size) =>
    prefixed(
      cast,
      size,
      keys(Math.min(size, 900), () => 1, "p:"),
    ),
  "a prefix of types": (cast, size) =>
    prefixed(cast, size, { type: ["Note", ...many(Math.min(size, 900), (name) => `p:${name}`)] }),
  "a subject": (cast, size) => create(cast, { tag: { id: long(size), name: many(900, (name) => name) } }),
  recipients: (cast, size) => ({ ...create(cast, {}), cc: many(size, (name) => `https://${name}.example/`) }),
  "local recipients": (cast, size) => ({ ...create(cast, {}), to: many(size, (name) => `${cast.account}${name}`) }),
  parents: (cast, size) => create(cast, { inReplyTo: many(size, (name) => `${cast.account}/${name}`) }),
  authors: (cast, size) =>
    activity(cast, "Announce", { object: note(cast, { attributedTo: many(size, (name) => `${cast.actor}${name}`) }) }),
  actors: (cast, size) => ({ ...create(cast, {}), actor: [cast.actor, ...many(size, (name) => `x:${name}`)] }),
  objects: (cast, size) => activity(cast, "Create", { object: many(size, (name) => note(cast, {}, name)) }),
  "inner objects": (cast, size) =>
    activity(cast, "Undo", { object: { type: "Like", actor: cast.actor, object: many(size, (name) => `x:${name}`) } }),
  "objects and targets": (cast, size) =>
    activity(cast, "Add", { object: many(size, (name) => `x:${name}`), target: many(size, (name) => `y:${name}`) }),
  "reported objects": (cast, size) => activity(cast, "Flag", { object: many(size, (name) => `x:${name}`) }),
  "objects of two types": (cast, size) =>
    activity(cast, ["Flag", "Delete"], { object: many(size, (name) => `${cast.actor}/${name}`) }),
  proofs: (cast, size) => ({
    ...create(cast, { name: many(size, (name) => name) }),
    proof: many(8, () => forgedProof(cast)),
  }),
};

function forgedProof({ actor }: Cast): Json {
  const suite = { type: "DataIntegrityProof", cryptosuite: "eddsa-jcs-2022", proofPurpose: "assertionMethod" };
  return { ...suite, verificationMethod: `${actor}#proofs`, proofValue: `z${"1".repeat(64)}` };
}

/** The ways in which a request may come. All but `signed` are open to anybody. */
export const MANNERS: Readonly<Record<string, (json: Json, cast: Cast) => Json>> = {
  signed: (json) => json,
  unsigned: (json) => json,
  "with a forged proof": (json, cast) => ({ proof: forgedProof(cast), ...json }),
  "with a forged RsaSignature2017": (json, { actor }) => {
    return { ...json, signature: { type: "RsaSignature2017", creator: `${actor}#key`, signatureValue: "AAAA" } };
  },
};

/** Sizes from 1 to the largest whose body has at most `bodyBytes`, each about `factor` times the last. */
export function sizesOf(dimension: string, cast: Cast, bodyBytes: number, factor: () => number): number[] {
  const lengthAt = (size: number): number => JSON.stringify(DIMENSIONS[dimension]?.(cast, size)).length;
  const sizes: number[] = [];
  for (let size = 1; ; size = Math.min(Math.ceil(size * factor()), bodyBytes)) {
    const length = lengthAt(size);
    // The last size leaves room for the parts that do not grow.
    if (length > bodyBytes) return [...sizes, Math.floor((size * (bodyBytes - 2000)) / length)];
    sizes.push(size);
    if (size === bodyBytes) return sizes;
  }
}
