// Decides which page a browser's request is for, and answers it.
import { acceptsActivity } from "../../client/index.js";
import { Collection, FedloomError } from "../../index.js";
import type { Instance, InstanceOptions } from "../api.js";
import { isPost, type Post } from "../posts.js";
import type { Page } from "../reading/page.js";
import { hashtagPage, postPage, problemPage, profilePage } from "./built-in.js";
import { accountAt, authorIdOf, type PublicContent } from "./content.js";
import { pageResponse, templateResponse, type WebPage } from "./document.js";
import type { PageTemplate, PageTemplates } from "./templates.js";

const HASHTAG_PATH = /^\/tags\/([^/]+)\/?$/;
const CURSOR_PARAMETER = "after";

/** Whether a request is a browser's: a read that names HTML, and likes no JSON as well. */
function asksForPage({ method, headers }: Request): boolean {
  const accept = headers.get("accept") ?? "";
  return (method === "GET" || method === "HEAD") && /html/i.test(accept) && !acceptsActivity(accept);
}

function hashtagIn({ pathname }: URL): string | undefined {
  try {
    const hashtag = decodeURIComponent(HASHTAG_PATH.exec(pathname)?.[1] ?? "");
    return /^[\p{L}\p{M}\p{N}_]+$/u.test(hashtag) ? hashtag : undefined;
  } catch {
    return undefined;
  }
}

/** One request for a page. */
class PageRequest {
  readonly #request: Request;
  /** The request's address on the configured origin, whatever a proxy has made of it. */
  readonly url: URL;
  readonly #content: PublicContent;

  constructor(request: Request, origin: string, content: PublicContent) {
    const { pathname, search } = new URL(request.url);
    this.#request = request;
    this.url = new URL(origin + pathname + search);
    this.#content = content;
  }

  /** The page at the address, or nothing if there is none. What is private has none. */
  async answer(templates: PageTemplates): Promise<Response | undefined> {
    const [url, content] = [this.url, this.#content];
    const after = url.searchParams.get(CURSOR_PARAMETER) ?? undefined;
    const id = url.origin + url.pathname;

    const account = await accountAt(content, id);
    if (account !== undefined) {
      if (templates.profile === false) return undefined;
      const list = this.#paged(await content.postsBy(id, { after }));
      const pinned = after === undefined ? await content.pinned(id) : [];
      return this.#render(templates.profile, profilePage, { url, ...account, pinned, ...list });
    }
    const post = await content.read(id);
    if (isPost(post) && !Collection.is(post as unknown) && (await accountAt(content, authorIdOf(post)))) {
      if (templates.post === false) return undefined;
      const { ancestors, descendants } = await content.thread(id);
      return this.#render(templates.post, postPage, { url, post, ancestors, descendants });
    }
    const hashtag = hashtagIn(url);
    if (hashtag === undefined || templates.hashtag === false) return undefined;
    const list = this.#paged(await content.postsTagged(hashtag, { after }));
    return this.#render(templates.hashtag, hashtagPage, { url, hashtag, ...list });
  }

  problem(status: number, title: string, explanation: string): Promise<Response> {
    return pageResponse(this.#request, this.url, problemPage(status, title, explanation));
  }

  #paged({ items, next }: Page<Post>): { posts: readonly Post[]; next: string | undefined } {
    const query = next && new URLSearchParams({ [CURSOR_PARAMETER]: next });
    return { posts: items, next: query && `${this.url.pathname}?${query}` };
  }

  async #render<View>(
    template: PageTemplate<View> | undefined,
    builtIn: (view: View, content: PublicContent) => Promise<WebPage>,
    view: View,
  ): Promise<Response> {
    if (template) return templateResponse(this.#request, await template(view));
    return pageResponse(this.#request, this.url, await builtIn(view, this.#content));
  }
}

/** The instance, with handlers that also answer browsers. A server that hides from strangers has pages only if asked. */
export function withPages(instance: Instance<unknown>, options: InstanceOptions<unknown>): Instance<unknown> {
  const { pages = options.signedFetch !== true, onError = console.error } = options;
  if (pages === false) return instance;

  /** `isLast` says that no handler comes after this one, so that a browser must be answered in any case. */
  async function answerBrowser(request: Request, data: unknown, isLast: boolean): Promise<Response | undefined> {
    const page = new PageRequest(request, instance.origin, instance);
    try {
      const hasPageElsewhere = await instance.delegate.findPage?.({ request, url: page.url, data });
      if (hasPageElsewhere) return isLast ? await instance.fetch(request) : undefined;
      const answer = await page.answer(typeof pages === "object" ? pages : {});
      // Whatever has no page looks alike, so that nobody learns that a private post is there.
      return (
        answer ?? (isLast ? page.problem(404, "Nothing here", "There is no public page at this address.") : undefined)
      );
    } catch (error) {
      const code = error instanceof FedloomError ? error.code : "";
      if (code === "invalid-cursor") return page.problem(400, "No such page", "The list has no page at this address.");
      onError(error);
      return page.problem(code.startsWith("database-") ? 503 : 500, "Something went wrong", "Try again in a moment.");
    }
  }

  const handlers: Pick<Instance<unknown>, "handle" | "fetch"> = {
    async handle(request, data) {
      const answer = await instance.handle(request, data);
      return answer ?? (asksForPage(request) ? answerBrowser(request, data ?? options.data, false) : undefined);
    },
    async fetch(request) {
      if (!asksForPage(request)) return instance.fetch(request);
      return (await instance.handle(request)) ?? ((await answerBrowser(request, options.data, true)) as Response);
    },
  };
  // The pages change no POST, so the new handlers keep what the old ones carry, such as the quick way in from Node.
  return {
    ...instance,
    handle: Object.assign(handlers.handle, instance.handle),
    fetch: Object.assign(handlers.fetch, instance.fetch),
  };
}
