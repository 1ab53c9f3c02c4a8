import { AS, XSD } from "../term.js";
import type { Json, JsonObject } from "../value.js";
import { VCARD } from "./bundled-activitystreams.js";
import { SECURITY_V1 } from "./bundled-security.js";
import { keywordAliases, links, terms, typed } from "./bundled-terms.js";

const ACTIVITY_STREAMS = "https://www.w3.org/ns/activitystreams";
const TOOT = "http://joinmastodon.org/ns#";
const LITEPUB = "http://litepub.social/ns#";
const OSTATUS = "http://ostatus.org#";
const QUOTES = "https://w3id.org/fep/044f#";

export function mastodon(): JsonObject {
  return {
    toot: TOOT,
    ...terms("toot:", "Emoji blurhash discoverable indexable memorial suspended votersCount"),
    ...terms("toot:", "focalPoint", { "@container": "@list" }),
    ...links("toot:", "attributionDomains featured featuredTags"),
  };
}

/** What LitePub's own context and Pleroma's have in common. */
function litePubCore(): JsonObject {
  return {
    ostatus: OSTATUS,
    toot: TOOT,
    ...terms("as:", "Hashtag manuallyApprovesFollowers sensitive"),
    ...terms("ostatus:", "atomUri"),
    ...links("ostatus:", "conversation"),
    ...terms("schema:", "PropertyValue value"),
    ...terms("toot:", "Emoji"),
  };
}

export function litePub(): Json {
  const own = { ...litePubCore(), schema: "http://schema.org", ...terms("as:", "totalItems") };
  return [ACTIVITY_STREAMS, SECURITY_V1, own];
}

export function pleroma(): Json {
  const own = {
    ...litePubCore(),
    fedibird: "http://fedibird.com/ns#",
    litepub: LITEPUB,
    schema: "http://schema.org#",
    sm: "http://smithereen.software/ns#",
    vcard: VCARD,
    ...terms("as:", "quoteUrl"),
    ...links("as:", "alsoKnownAs"),
    ...terms("fedibird:", "quoteUri"),
    ...terms("litepub:", "ChatMessage EmojiReact capabilities directMessage formerRepresentations invisible"),
    ...links("litepub:", "listMessage oauthRegistrationEndpoint"),
    ...terms("sm:", "nonAnonymous"),
    ...terms("toot:", "discoverable"),
  };
  return [ACTIVITY_STREAMS, SECURITY_V1, "https://purl.archive.org/socialweb/webfinger", own];
}

export function lemmy(): Json {
  const own = {
    as: AS,
    lemmy: "https://join-lemmy.org/ns#",
    litepub: LITEPUB,
    mastodon: TOOT,
    pt: "https://joinpeertube.org/ns#",
    sc: "http://schema.org/",
    ...terms("as:", "Hashtag expires=endTime sensitive"),
    ...terms("lemmy:", "distinguished matrixUserId postingRestrictedToMods removeData stickied"),
    ...links("lemmy:", "moderators"),
    ...terms("litepub:", "ChatMessage"),
    ...links("mastodon:", "featured"),
    ...terms("pt:", "commentsEnabled"),
    ...terms("sc:", "identifier language=inLanguage"),
  };
  return [SECURITY_V1, own];
}

export function goToSocial(): JsonObject {
  return {
    gts: "https://gotosocial.org/ns#",
    xsd: XSD,
    ...terms(
      "gts:",
      "AnnounceAuthorization AnnounceRequest LikeAuthorization=LikeApproval LikeRequest ReplyAuthorization ReplyRequest",
    ),
    ...links(
      "gts:",
      `always announceAuthorization approvalRequired approvedBy automaticApproval canAnnounce canLike canQuote canReply
      interactingObject interactionPolicy interactionTarget likeAuthorization manualApproval replyAuthorization`,
    ),
    ...typed("gts:", "hidesCcPublicFromUnauthedWeb hidesToPublicFromUnauthedWeb", "xsd:boolean"),
    ...terms(QUOTES, "QuoteAuthorization QuoteRequest"),
    ...links(QUOTES, "quoteAuthorization"),
  };
}

export function forgeFed(): JsonObject {
  return {
    "@vocab": "_:",
    as: AS,
    forge: "https://forgefed.org/ns#",
    sec: "https://w3id.org/security#",
    xsd: XSD,
    ...terms("forge:", "Branch Commit Push Repository Ticket TicketDependency"),
    ...links(
      "forge:",
      `assignedTo cloneUri committedBy currentVersion dependants dependedBy dependencies dependsOn description
      earlyItems forkedFrom forks mirroredBy mirroredFrom mirrors mirrorsTo resolvedBy sendPatchesTo team
      ticketsTrackedBy tracksPatchesFor tracksTicketsFor`,
    ),
    ...links("forge:", "previousVersions", "@list"),
    ...typed("forge:", "isResolved", "xsd:boolean"),
    ...typed("forge:", "committed resolved", "xsd:dateTime"),
    ...typed("forge:", "filesAdded filesModified filesRemoved hash ref", "xsd:string"),
  };
}

export function funkwhale(): JsonObject {
  return {
    ...keywordAliases(),
    as: AS,
    fw: "https://funkwhale.audio/ns#",
    schema: "http://schema.org#",
    xsd: XSD,
    ...terms("fw:", "Album Artist Library Track copyright musicbrainzId"),
    ...links("fw:", "album library license track"),
    ...links("fw:", "artists", "@list"),
    ...typed("fw:", "cover", "as:Link"),
    ...typed("fw:", "released", "xsd:date"),
    ...typed("fw:", "bitrate disc position size", "xsd:nonNegativeInteger"),
    // The published context leaves this prefix undefined.
    ...terms("sc:", "category language=inLanguage"),
  };
}

export function hubzilla(): JsonObject {
  return {
    ...keywordAliases(),
    diaspora: "https://diasporafoundation.org/ns/",
    ostatus: OSTATUS,
    schema: "http://schema.org#",
    zot: "https://hubzilla.org/apschema#",
    ...terms("as:", "Hashtag manuallyApprovesFollowers"),
    ...terms("diaspora:", "guid"),
    ...terms("ostatus:", "conversation"),
    ...terms("schema:", "PropertyValue value"),
    ...terms(
      "zot:",
      `commentPolicy directMessage emojiReaction expires locationAddress locationDeleted locationPrimary meAlgorithm
      meCreator meData meDataType meEncoding meSignatureValue nomadicHubs nomadicLocation`,
    ),
    ...links("zot:", "magicEnv nomadicLocations"),
  };
}
