import { describe, expect, it } from "vitest";
import { propertyDefinitionOf, typeDefinitionOf } from "../../generator/emit/definitions.js";
import { bundledContext } from "../../runtime/model/contexts/bundled.js";
import { termOfType, termsOfProperty } from "../../runtime/model/definitions.js";
import { classes, listed, properties } from "./support.js";

// The bundled contexts stand for the published files, which bundled-contexts.test.ts holds them equal to.
// `-` is a term that is left out.
const DATA_INTEGRITY = {
  "actors publish keys for assertion alone": [
    "-authentication",
    "-capabilityDelegation",
    "-capabilityInvocation",
    "-keyAgreement",
  ],
  "an ontology cannot name a graph container, so serialize adds it": ["proof container"],
};
const DELIBERATE: Record<string, Record<string, string[]>> = {
  "https://www.w3.org/ns/activitystreams": {
    "they are values, not types or properties": ["-IsContact", "-IsFollowedBy", "-IsFollowing", "-IsMember", "-Public"],
  },
  "https://w3id.org/security/v1": {
    "the fediverse does not use these suites, or encryption": [
      "-EcdsaKoblitzSignature2016",
      "-Ed25519Signature2018",
      "-EncryptedMessage",
      "-GraphSignature2012",
      "-LinkedDataSignature2015",
      "-LinkedDataSignature2016",
      "-authenticationTag",
      "-canonicalizationAlgorithm",
      "-cipherAlgorithm",
      "-cipherData",
      "-cipherKey",
      "-digestAlgorithm",
      "-digestValue",
      "-encryptionKey",
      "-initializationVector",
      "-iterationCount",
      "-normalizationAlgorithm",
      "-publicKeyBase58",
      "-publicKeyService",
      "-publicKeyWif",
      "-salt",
    ],
    "secrets do not belong in a document": ["-password", "-privateKey", "-privateKeyPem"],
    "it is a second name for expires": ["-expiration"],
  },
  "https://w3id.org/security/data-integrity/v1": DATA_INTEGRITY,
  "https://w3id.org/security/data-integrity/v2": {
    ...DATA_INTEGRITY,
    "version 1 is the one that is written": ["cryptosuite coercion"],
  },
  "https://w3id.org/security/multikey/v1": { "secrets do not belong in a document": ["-secretKeyMultibase"] },
  "https://purl.archive.org/miscellany": {
    "Mastodon declares no type, and a JSON boolean needs none": [
      "manuallyApprovesFollowers coercion",
      "sensitive coercion",
    ],
  },
  "http://joinmastodon.org/ns": { "a bare domain is no IRI": ["attributionDomains coercion"] },
  "https://pleroma.example/schemas/litepub-0.1.jsonld": {
    "it is Smithereen's": ["-nonAnonymous"],
    "Mastodon declares it as text": ["conversation coercion"],
  },
  "https://join-lemmy.org/context.json": {
    "Lemmy's is a second name for endTime": ["expires IRI", "expires coercion"],
  },
  "https://gotosocial.org/ns": {},
  "https://forgefed.org/ns": {},
};

const ours = new Map(
  [
    ...classes.map((type) => termOfType(typeDefinitionOf(type))),
    ...properties.flatMap((property) => termsOfProperty(propertyDefinitionOf(property)).map(([, term]) => term)),
  ].map((term) => [term.name, term]),
);

/** A context's own definitions, with those of its types and properties, but not those of the contexts that it names. */
function definitionsIn(context): [string, Record<string, string>][] {
  return [context ?? []].flat().flatMap((part) =>
    Object.entries(typeof part === "string" ? {} : part).flatMap(([name, value]) => {
      const definition = typeof value === "object" ? value : { "@id": value };
      return name.startsWith("@") ? [] : [[name, definition], ...definitionsIn(definition["@context"])];
    }),
  );
}

function differencesFrom(url: string) {
  const definitions = definitionsIn(bundledContext(url));
  const prefixes = new Map([...definitionsIn(bundledContext("https://www.w3.org/ns/activitystreams")), ...definitions]);
  const expand = (iri?: string) => iri?.replace(/^(\w+):/, (whole, prefix) => prefixes.get(prefix)?.["@id"] ?? whole);
  const differences = definitions.flatMap(([name, { "@id": id, "@type": type, "@container": container }]) => {
    const term = ours.get(name);
    if (/^@|[#/]$/.test(id)) return [];
    if (term === undefined) return [`-${name}`];
    return [
      ...(term.iri === expand(id) ? [] : [`${name} IRI`]),
      ...(term.coercion === expand(type) ? [] : [`${name} coercion`]),
      ...(term.container === (container === "@set" ? undefined : container) ? [] : [`${name} container`]),
    ];
  });
  return [...new Set(differences)].sort();
}

describe("the bundled vocabularies", () => {
  it.each(Object.entries(DELIBERATE))("differ from %s only on purpose", (url, reasons) => {
    expect(differencesFrom(url)).toEqual(listed(reasons));
  });

  it("give every term a description, and a name of its own", () => {
    const terms = [...classes, ...properties];
    expect(terms.filter(({ description }) => !description?.endsWith(".")).map(({ name }) => name)).toEqual([]);
    expect(new Set(terms.map(({ name }) => name)).size).toBe(terms.length);
    expect(terms.filter(({ term }) => term.includes(":")).map(({ term }) => term)).toEqual([]);
  });
});
