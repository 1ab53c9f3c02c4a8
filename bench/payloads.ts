import { readdirSync, readFileSync } from "node:fs";
import { corpusFiles, hasCorpus } from "./corpus.js";

/** The texts of the corpus's payloads, or of our own examples where there is no corpus. */
export function payloadTexts(): string[] {
  const examples = new URL("../examples/garden/payloads/", import.meta.url);
  const files = hasCorpus ? corpusFiles("payloads") : readdirSync(examples).map((name) => new URL(name, examples));
  return files.map((file) => readFileSync(file, "utf8"));
}
