import { type Command, Option } from "commander";
import type { SavedSignOptions } from "../runtime/signatures/saved/sign.js";
import { readInput } from "./input.js";
import { originArgument, refuseKeyText, timeArgument } from "./signature-arguments.js";

const DETAILS = `
A JSON document gets an integrity proof (eddsa-jcs-2022) from an Ed25519 key,
or an RsaSignature2017 from an RSA key. A raw HTTP request gets an HTTP signature.

Examples:
  fedloom sign note.json --key private.pem --key-id https://example.com/ada#key
  fedloom sign request.http --key private.pem --key-id https://example.com/ada#key --spec rfc9421`;

export function addSign(program: Command): void {
  program
    .command("sign")
    .description("sign a JSON document or a raw HTTP request, and print it")
    .argument("<file>", "the document or the request, or - for standard input")
    .requiredOption("--key <file>", "the private key: PEM, JWK or multibase")
    .option("--key-id <url>", "where verifiers find the public key (default for Ed25519: its did:key)")
    .option("--created <time>", "the time of signing (default: now)", timeArgument)
    .option("--expires <time>", "when the signature ceases to be valid", timeArgument)
    .option("--purpose <name>", "a proof's purpose (default: assertionMethod)")
    .addOption(
      new Option("--spec <spec>", "a request's kind of signature (default: cavage)").choices(["cavage", "rfc9421"]),
    )
    .option("--origin <url>", "where a request goes (default: https:// and its Host header)", originArgument)
    .addHelpText("after", DETAILS)
    .action(async (file: string, options: SavedSignOptions & { key: string }, command: Command): Promise<void> => {
      refuseKeyText(options.key, command);
      if (file === "-" && options.key === "-") command.error("error: only one of the file and --key can be -");
      const { signSaved } = await import("../runtime/signatures/saved/sign.js");
      process.stdout.write(await signSaved(await readInput(file), await readInput(options.key), options));
    });
}
