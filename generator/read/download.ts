import { FedloomError } from "../../runtime/model/errors.js";

const LIMITS = { timeoutMs: 15_000, maxBytes: 4 * 1024 * 1024 } as const;
const ACCEPT = "application/ld+json, application/json;q=0.9";

/** What downloads contexts, and decides which addresses may be reached. A `Client` of `fedloom/client` is one. */
export interface ContextClient {
  /** A GET with its redirects followed. Header names are in lower case. */
  get(
    url: string,
    options: { headers: Record<string, string>; timeoutMs: number; maxBytes: number },
  ): Promise<{ url: string; status: number; headers: Readonly<Record<string, string>>; body: Uint8Array }>;
}

type Answer = Awaited<ReturnType<ContextClient["get"]>>;

/** Many contexts are still named with `http:`, though they are served with TLS too. */
async function get(client: ContextClient, url: string): Promise<Answer> {
  try {
    return await client.get(url, { ...LIMITS, headers: { accept: ACCEPT } });
  } catch (error) {
    const isInsecure = error instanceof FedloomError && error.code === "insecure-url" && url.startsWith("http:");
    if (!isInsecure) throw error;
    return get(client, url.replace("http:", "https:"));
  }
}

/** A site such as schema.org answers with a page, and points to its context in a header. */
function alternateOf({ headers, url }: Answer): string | undefined {
  if (headers["content-type"]?.includes("json")) return undefined;
  const links = [...(headers.link ?? "").matchAll(/<([^<>]*)>([^,]*)/g)];
  const target = links.find(([, , rest = ""]) => rest.includes("alternate") && rest.includes("ld+json"))?.[1];
  return target === undefined ? undefined : new URL(target, url).href;
}

/** The bytes of the context at a URL. */
export async function download(client: ContextClient, url: string): Promise<Uint8Array> {
  const first = await get(client, url);
  const alternate = alternateOf(first);
  const { status, body } = alternate === undefined ? first : await get(client, alternate);
  if (status >= 300) throw new Error(`the server answered ${status}`);
  return body;
}
