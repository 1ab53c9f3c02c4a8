import { AS, XSD } from "../term.js";
import type { JsonObject } from "../value.js";
import { keywordAliases, links, terms, typed } from "./bundled-terms.js";

export const VCARD = "http://www.w3.org/2006/vcard/ns#";

export function activityStreams(): JsonObject {
  return {
    "@vocab": "_:",
    as: AS,
    xsd: XSD,
    ldp: "http://www.w3.org/ns/ldp#",
    vcard: VCARD,
    ...keywordAliases(),
    ...terms(
      "as:",
      `Accept Activity Add Announce Application Arrive Article Audio Block Collection CollectionPage Create Delete
      Dislike Document Event Flag Follow Group Ignore Image IntransitiveActivity Invite IsContact IsFollowedBy
      IsFollowing IsMember Join Leave Like Link Listen Mention Move Note Object Offer OrderedCollection
      OrderedCollectionPage Organization Page Person Place Profile Question Read Reject Relationship Remove Service
      TentativeAccept TentativeReject Tombstone Travel Undo Update Video View
      content hreflang mediaType name preferredUsername rel source summary units`,
    ),
    ...links(
      "as:",
      `Public actor alsoKnownAs anyOf attachment attributedTo audience bcc bto cc context current describes endpoints
      first followers following formerType generator href icon image inReplyTo instrument items last liked likes
      location next oauthAuthorizationEndpoint oauthTokenEndpoint object oneOf origin outbox partOf prev preview
      provideClientKey proxyUrl relationship replies result sharedInbox shares signClientKey streams subject tag
      target to uploadMedia url`,
    ),
    ...links("ldp:", "inbox"),
    ...links("as:", "orderedItems=items", "@list"),
    ...terms("as:", "contentMap=content nameMap=name summaryMap=summary", { "@container": "@language" }),
    ...typed("as:", "closed deleted endTime published startTime updated", "xsd:dateTime"),
    ...typed("as:", "duration", "xsd:duration"),
    ...typed("as:", "accuracy altitude latitude longitude radius", "xsd:float"),
    ...typed("as:", "height startIndex totalItems width", "xsd:nonNegativeInteger"),
  };
}

export function miscellany(): JsonObject {
  return {
    as: AS,
    xsd: XSD,
    ...terms("as:", "Hashtag"),
    ...links("as:", "movedTo"),
    ...typed("as:", "manuallyApprovesFollowers sensitive", "xsd:boolean"),
  };
}

export function webfinger(): JsonObject {
  return { wf: "https://purl.archive.org/socialweb/webfinger#", xsd: XSD, ...typed("wf:", "webfinger", "xsd:string") };
}
