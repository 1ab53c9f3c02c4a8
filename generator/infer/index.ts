// `fedloom infer`: an ontology of what some payloads say that a registry does not know.
import { FedloomError } from "../../runtime/model/errors.js";
import type { Registry } from "../../runtime/model/registry.js";
import { isObject, type Members, toArray } from "../../runtime/model/value.js";
import { documentsIn } from "./documents.js";
import { filesAt, type TextFile } from "./files.js";
import { type GuessedOntology, guessOntology } from "./guess.js";
import { printOntology, times } from "./print.js";
import { MOST_TALLIES, Survey } from "./survey.js";
import { isWritableIri } from "./values.js";

/** A file, or one of its lines, that was passed over. */
export interface Skipped {
  readonly file: string;
  readonly line: number | undefined;
  readonly code: string;
  readonly message: string;
}

export interface InferOptions {
  /** What is known already, and so is left out. */
  readonly registry: Registry;
  /** The namespace of the terms that no context declares. */
  readonly namespace: string;
  /** Hears of each payload, with the number read so far. */
  readonly onPayload?: (payloads: number) => void;
  readonly onSkipped?: (skipped: Skipped) => void;
}

export interface Inference {
  readonly turtle: string;
  readonly payloads: number;
  readonly types: number;
  readonly properties: number;
}

const NO_PAYLOAD = 'It is no payload, which is a JSON object with a "@context" or a "type".';

/** A lone `@context` is a context document, and a `type` in lower case is a setting, as in package.json. */
function isPayload(json: unknown): json is Members {
  if (!isObject(json)) return false;
  if ("@context" in json) return Object.keys(json).length > 1;
  return toArray(json.type ?? json["@type"]).some((type) => typeof type === "string" && /^\p{Lu}|:/u.test(type));
}

function checkedNamespace(given: string): string {
  if (isWritableIri(given)) return /[#/:]$/.test(given) ? given : given + (given.includes("#") ? "/" : "#");
  const message = `${JSON.stringify(given)} is no absolute IRI. A namespace looks like https://example.com/ns#.`;
  throw new FedloomError("invalid-namespace", message);
}

/** Counts the payloads of one file. Each fault is reported with its line, or else once for the file. */
async function surveyFile(file: TextFile, survey: Survey, { onPayload, onSkipped }: InferOptions): Promise<void> {
  const reported = new Set<string>();
  const skip = (error: unknown, line?: number): void => {
    const isExpected = error instanceof FedloomError || (error instanceof Error && "syscall" in error);
    if (!isExpected) throw error;
    const code = error instanceof FedloomError ? error.code : "unreadable-file";
    if (line !== undefined || !reported.has(code)) onSkipped?.({ file: file.name, line, code, message: error.message });
    reported.add(code);
  };
  const before = survey.payloads;
  try {
    for await (const found of documentsIn(file)) {
      try {
        if ("error" in found) throw found.error;
        if (!isPayload(found.json)) throw new FedloomError("not-a-payload", NO_PAYLOAD);
        survey.add(found.json);
        onPayload?.(survey.payloads);
      } catch (error) {
        skip(error, found.line);
      }
    }
  } catch (error) {
    skip(error);
  }
  if (survey.payloads === before && reported.size === 0) skip(new FedloomError("not-a-payload", "It is empty."));
}

/** The comment at the top: how far to trust the ontology, and what it leaves out. */
function introductionOf(survey: Survey, { classes, properties, confused }: GuessedOntology): string[] {
  const { payloads, namesLikeData, overflowed } = survey;
  const lines = [
    `Inferred from ${payloads.toLocaleString("en")} ${payloads === 1 ? "payload" : "payloads"}.`,
    classes.length + properties.length === 0
      ? "There is nothing in them to define beside the bundled vocabularies."
      : 'Parents, domains, ranges and "one value" are guesses: read them, and mend them.',
  ];
  if (namesLikeData > 0)
    lines.push(`A name that looks more like data than a term was left out ${times(namesLikeData)}.`);
  if (confused.length > 0) lines.push(`Left out, since a context gives them a datatype's IRI: ${confused.join(", ")}.`);
  if (overflowed) lines.push(`Only the first ${MOST_TALLIES.toLocaleString("en")} terms were counted.`);
  return lines;
}

/**
 * Reads the payloads in some files and folders, one at a time, and guesses an ontology for their unknown terms.
 * Throws `invalid-namespace`, `unreadable-file` for a path that is missing, and `no-payloads`.
 */
export async function infer(paths: readonly string[], options: InferOptions): Promise<Inference> {
  const namespace = checkedNamespace(options.namespace);
  const survey = new Survey(options.registry);
  for (const path of paths) for await (const file of filesAt(path)) await surveyFile(file, survey, options);
  if (survey.payloads === 0) throw new FedloomError("no-payloads", "No payload was found, so nothing can be inferred.");
  const ontology = guessOntology(survey, options.registry, namespace);
  const turtle = printOntology(ontology, namespace, introductionOf(survey, ontology));
  return { turtle, payloads: survey.payloads, types: ontology.classes.length, properties: ontology.properties.length };
}
