import { type Command, Option } from "commander";
import type { NoteOptions } from "../runtime/site/note.js";
import { readInput } from "./input.js";

interface SendFlags extends NoteOptions {
  readonly from: string;
  readonly token: string;
  readonly file?: string;
  readonly allowPrivateNetwork?: boolean;
}

export function addSend(program: Command): void {
  const visibilities = ["public", "unlisted", "followers", "direct"];
  program
    .command("send")
    .description("post a note, or any activity, through an account's outbox")
    .argument("[text]", "the note, or - for standard input; @name@host becomes a mention")
    .requiredOption("--from <handle-or-url>", "the account that sends it")
    .addOption(new Option("--token <token>", "the account's bearer token").env("FEDLOOM_TOKEN").makeOptionMandatory())
    .addOption(
      new Option("--file <file>", "an activity or object to post as it is").conflicts(["visibility", "replyTo"]),
    )
    .addOption(new Option("--visibility <who>", "who may read the note (default: public)").choices(visibilities))
    .option("--reply-to <url>", "the post that the note answers")
    .option("--allow-private-network", "permit http and private addresses, for development")
    .action(async (text: string | undefined, flags: SendFlags, command: Command): Promise<void> => {
      const { from, token, file, allowPrivateNetwork } = flags;
      if ((text === undefined) === (file === undefined)) command.error("error: give either a note's text or --file");
      const { Client } = await import("../runtime/client/client.js");
      const { decodeText } = await import("../runtime/model/text.js");
      const { RemoteOutbox } = await import("../runtime/site/outbox.js");
      const content = file === undefined && text !== "-" ? (text ?? "") : decodeText(await readInput(file ?? "-"));
      const outbox = await RemoteOutbox.open(from, token, new Client({ allowPrivateNetwork }));
      const id = await (file === undefined ? outbox.postNote(content, flags) : outbox.postJson(content));
      if (id !== undefined) console.log(id);
    });
}
