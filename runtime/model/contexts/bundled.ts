import type { Json, JsonObject } from "../value.js";
import { activityStreams, miscellany, webfinger } from "./bundled-activitystreams.js";
import { proposals } from "./bundled-proposals.js";
import * as security from "./bundled-security.js";
import * as servers from "./bundled-servers.js";
import { keywordAliases } from "./bundled-terms.js";

type Builder = () => Json;

let builders: ReadonlyMap<string, Builder> | undefined;
let built: Map<Builder, Json> | undefined;

/**
 * The value of `@context` in the document at a well-known URL, and the same object each time. An array in it may
 * name further URLs, all of which are bundled too.
 */
export function bundledContext(url: string): Json | undefined {
  const build = builderAt(url);
  if (build === undefined) return undefined;
  // Keyed by builder, so that URLs from remote text cannot make it grow.
  built ??= new Map();
  if (!built.has(build)) built.set(build, build());
  return built.get(build);
}

function builderAt(url: string): Builder | undefined {
  const scheme = /^https?:\/\//.exec(url)?.[0];
  if (scheme === undefined) return undefined;
  const location = url.slice(scheme.length).replace(/(?:\.jsonld|[#/])$/, "");
  builders ??= buildersByLocation();
  return builders.get(location) ?? selfHosted(location);
}

/** Every Pleroma and Hubzilla server has its own copy of the context. */
function selfHosted(location: string): Builder | undefined {
  if (location.endsWith("/schemas/litepub-0.1")) return servers.pleroma;
  return /\/apschema\/v1\.\d{1,2}$/.test(location) ? servers.hubzilla : undefined;
}

/** The vocabulary mapping stands for schema.org's thousands of terms. Their coercions are left out. */
function schemaOrg(): JsonObject {
  return { "@vocab": "http://schema.org/", ...keywordAliases() };
}

function buildersByLocation(): ReadonlyMap<string, Builder> {
  return new Map<string, Builder>([
    ["www.w3.org/ns/activitystreams", activityStreams],
    ["purl.archive.org/miscellany", miscellany],
    ["purl.archive.org/socialweb/webfinger", webfinger],
    ["w3id.org/security/v1", security.securityV1],
    ["w3id.org/security/v2", security.securityV2],
    ["w3id.org/identity/v1", security.identityV1],
    ["w3id.org/security/data-integrity/v1", security.dataIntegrityV1],
    ["w3id.org/security/data-integrity/v2", security.dataIntegrityV2],
    ["w3id.org/security/multikey/v1", security.multikeyV1],
    ["w3id.org/security/jwk/v1", security.jwkV1],
    ["www.w3.org/ns/did/v1", security.didV1],
    ["www.w3.org/ns/cid/v1", security.cidV1],
    ["joinmastodon.org/ns", servers.mastodon],
    ["litepub.social/context", servers.litePub],
    ["litepub.social/litepub/context", servers.litePub],
    ["litepub.github.io/litepub/context", servers.litePub],
    ["join-lemmy.org/context.json", servers.lemmy],
    ["gotosocial.org/ns", servers.goToSocial],
    ["forgefed.org/ns", servers.forgeFed],
    ["funkwhale.audio/ns", servers.funkwhale],
    ["schema.org", schemaOrg],
    ...Object.entries(proposals()).map(([id, build]): [string, Builder] => [`w3id.org/fep/${id}`, build]),
  ]);
}
