import { writeFile } from "node:fs/promises";
import { type Command, Option } from "commander";
import { FedloomError } from "../runtime/model/errors.js";
import type { KeyAlgorithm } from "../runtime/signatures/index.js";

interface KeygenOptions {
  readonly type: KeyAlgorithm;
  readonly bits: "2048" | "3072" | "4096";
  readonly format: "pem" | "jwk" | "multibase";
  readonly out: string;
  readonly json?: boolean;
}

function asText(key: string | object): string {
  return `${(typeof key === "string" ? key : JSON.stringify(key, null, 2)).trimEnd()}\n`;
}

async function writeSecret(file: string, text: string): Promise<void> {
  try {
    await writeFile(file, text, { flag: "wx", mode: 0o600 });
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).code !== "EEXIST") throw cause;
    throw new FedloomError("file-exists", `${file} exists, and a key is never overwritten. Choose another --out.`);
  }
}

export function addKeygen(program: Command): void {
  program
    .command("keygen")
    .description("write a new private key to a file, and print its public key")
    .addOption(
      new Option("--type <type>", "ed25519 for proofs, rsa for HTTP signatures that every server takes")
        .choices(["ed25519", "rsa", "p256"])
        .default("ed25519"),
    )
    .option("--out <file>", "where the private key goes, with mode 0600; it must not exist", "private.key")
    .addOption(new Option("--format <format>", "of both keys").choices(["pem", "jwk", "multibase"]).default("pem"))
    .addOption(new Option("--bits <bits>", "of an RSA key").choices(["2048", "3072", "4096"]).default("2048"))
    .option("--json", "print the public key in every format")
    .addHelpText("after", "\nExample:\n  fedloom keygen --type rsa --out private.pem > public.pem")
    .action(async ({ type, bits, format, out, json }: KeygenOptions, command: Command): Promise<void> => {
      if (out === "-") command.error("error: a private key is never printed; give --out a file");
      const { exportPrivateKey, exportPublicKey, generateKeyPair } = await import("../runtime/signatures/index.js");
      const { privateKey, publicKey } = await generateKeyPair(type, { bits: Number(bits) as 2048 | 3072 | 4096 });
      await writeSecret(out, asText(await exportPrivateKey(privateKey, format)));
      console.error(`Wrote the private key to ${out}.`);
      const everyFormat = async (): Promise<object> => ({
        type,
        privateKeyFile: out,
        publicKeyPem: publicKey,
        publicKeyMultibase: await exportPublicKey(publicKey, "multibase"),
        publicKeyJwk: await exportPublicKey(publicKey, "jwk"),
        did: await exportPublicKey(publicKey, "did"),
      });
      process.stdout.write(asText(await (json ? everyFormat() : exportPublicKey(publicKey, format))));
    });
}
