import { XSD } from "../term.js";
import type { JsonObject } from "../value.js";
import { links, terms, typed } from "./bundled-terms.js";

const FEP = "https://w3id.org/fep/";

/** The contexts of Fediverse Enhancement Proposals, by the proposal's identifier. */
export function proposals(): Record<string, () => JsonObject> {
  return {
    "5711": () => ({
      inv: `${FEP}5711#`,
      ...links("inv:", "followersOf followingOf inboxOf likedOf likesOf outboxOf repliesOf sharesOf"),
    }),
    "7628": () => links(`${FEP}7628#`, "copiedTo movedTo"),
    "7aa9": () => ({
      ...terms(`${FEP}7aa9#`, "FeatureAuthorization FeatureRequest FeaturedCollection FeaturedItem"),
      ...links(`${FEP}7aa9#`, "canFeature featureAuthorization featuredObject topic"),
    }),
    "844e": () => links(`${FEP}844e/`, "implements", "@list"),
    c0e0: () => ({
      ...terms("http://litepub.social/ns#", "EmojiReact"),
      ...terms("http://fedibird.com/ns#", "emojiReactions"),
    }),
    c390: () => terms(`${FEP}c390/`, "VerifiableIdentityStatement"),
    ef61: () => ({
      ...typed(`${FEP}ef61/`, "gateways", `${XSD}anyURI`, "@list"),
      ...terms("https://www.w3.org/ns/credentials/v2#", "digestMultibase"),
    }),
  };
}
