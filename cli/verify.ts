import type { Command } from "commander";
import { printableLines } from "../runtime/model/printable.js";
import type { Failure } from "../runtime/signatures/index.js";
import type { SavedVerifyOptions } from "../runtime/signatures/saved/verify.js";
import { readInput } from "./input.js";
import { isKeyText, originArgument, timeArgument } from "./signature-arguments.js";

interface VerifyOptions extends SavedVerifyOptions {
  readonly key?: string;
  readonly json?: boolean;
}

const DETAILS = `
Nothing is fetched. Without --key, only a signature by a did:key can be checked.
The exit status is 0 if the signature holds and 1 if it does not.

Examples:
  fedloom verify note.json --key public.pem
  fedloom verify request.http --key actor.json --ignore-age`;

const HINTS: Partial<Record<Failure["code"], string>> = {
  "unknown-key": "Give --key the public key, or the actor document that lists it.",
  "expired-signature": "To check it as of another time, give --now; for a request, --ignore-age will do.",
};

function explain({ code, message, signedText }: Failure): string {
  const compared = code === "bad-signature" ? `The signature should cover this text:\n${signedText}` : HINTS[code];
  return `error: ${message} [${code}]${compared === undefined ? "" : `\n${compared}`}`;
}

export function addVerify(program: Command): void {
  program
    .command("verify")
    .description("check the signature of a JSON document or a raw HTTP request")
    .argument("<file>", "the document or the request, or - for standard input")
    .option("--key <file>", "the public key (PEM, JWK or multibase), an actor document, or a did:key")
    .option("--now <time>", "check as of this time", timeArgument)
    .option("--ignore-age", "accept a request however long ago it was signed")
    .option("--origin <url>", "where a request was sent (default: https:// and its Host header)", originArgument)
    .option("--require <names>", "what a request's signature must cover (default: target,host,date,digest)", (names) =>
      names.split(/[\s,]+/).filter(Boolean),
    )
    .option("--purpose <name>", "the purpose that a proof must have (default: assertionMethod)")
    .option("--json", "print the result as JSON")
    .addHelpText("after", DETAILS)
    .action(async (file: string, options: VerifyOptions, command: Command): Promise<void> => {
      const { key } = options;
      if (file === "-" && key === "-") command.error("error: only one of the file and --key can be -");
      const { verifySaved } = await import("../runtime/signatures/saved/verify.js");
      const keyFile = key === undefined || isKeyText(key) ? key : await readInput(key);
      const result = await verifySaved(await readInput(file), keyFile, options);
      if (options.json) console.log(JSON.stringify(result, null, 2));
      else if (result.verified) console.log(printableLines(`Verified: ${result.spec} signature by ${result.keyId}`));
      else console.error(printableLines(explain(result)));
      if (!result.verified) process.exitCode = 1;
    });
}
