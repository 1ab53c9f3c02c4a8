import { type Command, InvalidArgumentError, Option } from "commander";
import type { Attachment, Visibility } from "../runtime/instance/index.js";
import type { NoteOptions } from "../runtime/site/note.js";
import { readInput } from "./input.js";

interface SendFlags {
  readonly from: string;
  readonly token: string;
  readonly file?: string;
  readonly markdown?: boolean;
  readonly visibility?: Visibility;
  readonly replyTo?: string;
  readonly language?: string;
  readonly contentWarning?: string;
  readonly attach?: readonly Attachment[];
  readonly allowPrivateNetwork?: boolean;
}

const NOTE_FLAGS: string[] = ["markdown", "visibility", "replyTo", "language", "contentWarning", "attach"];

/** Reads `URL` or `URL alt text`. A URL has no space, so the first one ends it. */
function addAttachment(text: string, earlier: readonly Attachment[] = []): Attachment[] {
  const [, url, alt] = /^\s*(\S+)\s*(.*)$/s.exec(text) ?? [];
  if (url === undefined) throw new InvalidArgumentError("Give a URL, and then a space and the alt text.");
  return [...earlier, { url, alt: alt || undefined }];
}

function noteOf(
  body: string,
  { markdown, visibility, replyTo, language, contentWarning, attach }: SendFlags,
): NoteOptions {
  return { [markdown ? "markdown" : "text"]: body, visibility, replyTo, language, contentWarning, attachments: attach };
}

export function addSend(program: Command): void {
  const visibilities = ["public", "unlisted", "followers", "direct"];
  program
    .command("send")
    .description("post a note, or any activity, through an account's outbox")
    .argument("[text]", "the note, or - for standard input; @name@host becomes a mention")
    .requiredOption("--from <handle-or-url>", "the account that sends it")
    .addOption(new Option("--token <token>", "the account's bearer token").env("FEDLOOM_TOKEN").makeOptionMandatory())
    .addOption(new Option("--file <file>", "an activity or object to post as it is").conflicts(NOTE_FLAGS))
    .option("--markdown", "read the note as Markdown")
    .addOption(new Option("--visibility <who>", "who may read the note (default: public)").choices(visibilities))
    .option("--reply-to <url>", "the post that the note answers")
    .option("--language <tag>", "the language of the note, such as en")
    .option("--content-warning <text>", "what readers see before they open the note")
    .option("--attach <url-and-alt-text>", "a hosted file, then a space and its alt text; repeatable", addAttachment)
    .option("--allow-private-network", "permit http and private addresses, for development")
    .action(async (text: string | undefined, flags: SendFlags, command: Command): Promise<void> => {
      const { from, token, file, allowPrivateNetwork } = flags;
      if ((text === undefined) === (file === undefined)) command.error("error: give either a note's text or --file");
      const { Client } = await import("../runtime/client/client.js");
      const { decodeText } = await import("../runtime/model/text.js");
      const { RemoteOutbox } = await import("../runtime/site/outbox.js");
      const content = file === undefined && text !== "-" ? (text ?? "") : decodeText(await readInput(file ?? "-"));
      const outbox = await RemoteOutbox.open(from, token, new Client({ allowPrivateNetwork }));
      const id = await (file === undefined ? outbox.postNote(noteOf(content, flags)) : outbox.postJson(content));
      if (id !== undefined) console.log(id);
    });
}
