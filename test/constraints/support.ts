import { EX } from "../generator/support.js";

export const A = "https://a.example/1";
export const B = "https://b.example/2";

const NAMES = "Book Review Rave Shelve rating isbn".split(" ");

/** A document whose context declares the usual names of the example vocabulary, and the prefix for any other. */
export function document(members: object) {
  const terms = Object.fromEntries(NAMES.map((name) => [name, EX + name]));
  const context = { ex: EX, ...terms, book: { "@id": `${EX}book`, "@type": "@id" } };
  return { "@context": ["https://www.w3.org/ns/activitystreams", context], ...members };
}

export function faultsOf(problems) {
  const errors = problems.filter(({ severity }) => severity === "error");
  return errors.map(({ code, path }) => `${code} ${path}`).sort();
}
