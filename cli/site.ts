import { type Command, Option } from "commander";
import type { BroadcastProgress, BuildOptions, SiteOptions } from "../runtime/site/index.js";
import { readInput } from "./input.js";
import { countArgument } from "./lookup.js";

type SiteFlags = Pick<SiteOptions, "state" | "allowPrivateNetwork"> & { readonly db?: string };
type BuildFlags = SiteFlags & Omit<BuildOptions, "feed"> & { readonly templateFile?: string };
type BroadcastFlags = SiteFlags & { readonly dryRun?: boolean; readonly backfill?: number };

const OUT = "the site's folder, as given to build";

function siteCommand(site: Command, name: string, description: string): Command {
  return site
    .command(name)
    .description(description)
    .option("--state <dir>", "the folder for private keys and state (default: the site's folder plus .fedloom)")
    .option("--db <file-or-url>", "the inbox's database (default: site.db in the state's folder)");
}

function addBuild(site: Command): void {
  siteCommand(site, "build", "write the files that make a feed's site an actor")
    .argument("<feed>", "RSS, Atom or JSON Feed: a file, a URL, or - for standard input")
    .requiredOption("--origin <url>", "where the site is served, such as https://blog.example")
    .requiredOption("--user <name>", "the name in the site's handle")
    .requiredOption("--out <dir>", "the folder that the host serves")
    .option("--inbox <url>", "the inbox, or the origin of the `fedloom serve` that is it; remembered")
    .option("--author <handle>", "an account that each post mentions, such as @name@host")
    .addOption(new Option("--type <type>", "what a post is (default: Note)").choices(["Note", "Article"]))
    .option("--template <html>", "a post's content, with {title} {content} {summary} {link} {url} {tags} {author}")
    .addOption(new Option("--template-file <file>", "the same, from a file").conflicts("template"))
    .option("--tag-url <pattern>", "where a hashtag leads (default: /tags/{tag}/)")
    .option("--icon <url>", "the actor's picture (default: the feed's)")
    .option("--indexable", "let Mastodon's search find the posts")
    .option(
      "--also-known-as <handle-or-id>",
      "an account that may move its followers here; repeatable",
      (alias: string, earlier: string[] = []) => [...earlier, alias],
    )
    .option("--max-feed-bytes <count>", "the longest feed that is read (default: 64 MiB)", countArgument)
    .option("--encoding <name>", "the feed's encoding, whatever it declares")
    .option("--allow-private-network", "permit http and private addresses, for development")
    .action(async (source: string, { db, templateFile, ...flags }: BuildFlags): Promise<void> => {
      const { decodeText } = await import("../runtime/model/text.js");
      const { buildSite } = await import("../runtime/site/build.js");
      const { adviceAfterBuild, describeBuild } = await import("../runtime/site/report.js");
      const { MAX_FEED_BYTES } = await import("../runtime/site/feed/load.js");
      // One byte past the limit is enough for the build to refuse the feed.
      const bytesToRead = (flags.maxFeedBytes ?? MAX_FEED_BYTES) + 1;
      const feed = (/^https?:\/\//i.test(source) && URL.parse(source)) || (await readInput(source, bytesToRead));
      const template = templateFile === undefined ? flags.template : decodeText(await readInput(templateFile));
      const result = await buildSite({ ...flags, feed, template, database: db });
      console.log(describeBuild(result));
      for (const line of adviceAfterBuild(result)) console.error(line);
    });
}

function addBroadcast(site: Command): void {
  siteCommand(site, "broadcast", "send each new, edited or removed post to the followers, once")
    .argument("<dir>", OUT)
    .option("--dry-run", "list what would be sent")
    .option(
      "--backfill <count>",
      "announce this many of the newest posts even if they predate the inbox",
      countArgument,
    )
    .option("--allow-private-network", "permit http and private addresses, for development")
    .action(async (out: string, { db, ...flags }: BroadcastFlags): Promise<void> => {
      const { broadcastSite } = await import("../runtime/site/broadcast.js");
      const { describeBroadcast, progressBar } = await import("../runtime/site/report.js");
      const redraw = (text: string): unknown => process.stderr.isTTY && process.stderr.write(`\r\x1b[K${text}`);
      const onProgress = (progress: BroadcastProgress): unknown => redraw(progressBar(progress));
      const result = await broadcastSite({ ...flags, out, database: db, onProgress }).finally(() => redraw(""));
      console.log(describeBroadcast(result, flags.dryRun ?? false));
      if (result.failures.length > 0) process.exitCode = 1;
    });
}

function addRemoval(site: Command): void {
  siteCommand(site, "remove", "leave a Tombstone in place of posts")
    .argument("<dir>", OUT)
    .argument("<post...>", "a post's link, guid or id")
    .action(async (out: string, posts: string[], { db, ...flags }: SiteFlags): Promise<void> => {
      const { removePosts } = await import("../runtime/site/remove.js");
      await removePosts(posts, { ...flags, out, database: db });
      console.error("Removed. Deploy the site, then tell its followers with `fedloom site broadcast`.");
    });
  siteCommand(site, "hide", "leave replies out of the site's files")
    .argument("<dir>", OUT)
    .argument("<id...>", "the id of a reply, like or boost")
    .action(async (out: string, ids: string[], { db, ...flags }: SiteFlags): Promise<void> => {
      const { hideReactions } = await import("../runtime/site/remove.js");
      await hideReactions(ids, { ...flags, out, database: db });
    });
}

export function addSite(program: Command): void {
  const site = program.command("site").description("put a static site on the fediverse");
  for (const add of [addBuild, addBroadcast, addRemoval]) add(site);
}
