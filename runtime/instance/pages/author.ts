// How an actor is shown above a post or a profile.
import { ASObject, first, idOf, Link, type Resource, textOf } from "../../index.js";
import { type Html, html, webAddress } from "./markup.js";

/** What a page says about an actor. */
export interface Author {
  readonly name: string;
  /** `@name@host` for a local account. For any other actor its address, since no handle has been confirmed. */
  readonly label: string;
  readonly href: string | undefined;
  readonly avatar: string | undefined;
  readonly isLocal: boolean;
}

/** The address of the file behind an attachment, an icon or a banner. */
export function fileOf(media: string | Resource | undefined): string | undefined {
  return webAddress(ASObject.is(media) && !Link.is(media) ? idOf(first(media.url)) : idOf(media));
}

export function localAuthor(profile: Resource, handle: string): Author {
  const name = ASObject.is(profile) ? textOf(profile, "name") : undefined;
  return {
    name: name || (handle.split("@")[0] ?? handle),
    label: `@${handle}`,
    href: webAddress(profile.id),
    avatar: ASObject.is(profile) ? fileOf(first(profile.icon)) : undefined,
    isLocal: true,
  };
}

/** An actor on another server, known by its id alone, because showing a page never fetches. */
export function remoteAuthor(id: string | undefined): Author {
  const href = webAddress(id);
  const { host = "", pathname = "" } = href === undefined ? {} : new URL(href);
  const name = pathname.split("/").findLast((segment) => segment !== "") ?? "Someone";
  return { name, label: host, href, avatar: undefined, isLocal: false };
}

/** The actor's picture, or else the first letter of its name. */
export function avatarOf({ avatar, name }: Author): Html {
  if (avatar !== undefined) return html`<img class="avatar" alt="" src="${avatar}">`;
  const [initial = "?"] = name.match(/[\p{L}\p{N}]/u) ?? [];
  return html`<div class="avatar" aria-hidden="true">${initial.toUpperCase()}</div>`;
}
