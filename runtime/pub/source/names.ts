// Finds the user name in an address of this server, for accounts that the store has never seen.
import { instanceNameOf, isName } from "../accounts/profile.js";
import { ACCOUNT_COLLECTIONS } from "../http/paths.js";
import type { ServerBase } from "../server.js";

/** What stands for `{name}` in a URL of one of the paths' templates. */
function nameByTemplate(template: string, url: string): string | undefined {
  const [before = "", after = ""] = template.split("{name}");
  if (!url.startsWith(before) || !template.includes("{name}")) return undefined;
  const [following = ""] = after.split("{id}");
  const rest = url.slice(before.length);
  const end = after === following ? rest.length - after.length : rest.indexOf(following);
  return end > 0 && rest.startsWith(following, end) ? rest.slice(0, end) : undefined;
}

function usable({ origin }: ServerBase, name: string | undefined): string | undefined {
  return name !== undefined && isName(name) && name.toLowerCase() !== instanceNameOf(origin) ? name : undefined;
}

/** The name in the URL of an actor or an object, as `paths` would have made it. */
export function nameInUrl(server: ServerBase, role: "actor" | "object", url: string): string | undefined {
  return usable(server, nameByTemplate(server.origin + server.paths[role], url));
}

/** The name in an `acct:` URI of this server, or in the URL of an actor or of one of its collections. */
export function nameInAddress(server: ServerBase, address: string): string | undefined {
  const { origin, paths } = server;
  const templates = [
    `acct:{name}@${new URL(origin).host}`,
    ...(["actor", ...ACCOUNT_COLLECTIONS] as const).map((role) => origin + paths[role]),
  ];
  return templates.map((template) => usable(server, nameByTemplate(template, address))).find(Boolean);
}
