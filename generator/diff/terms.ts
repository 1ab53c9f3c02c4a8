import { formerNameOf } from "../emit/former-names.js";
import { localNameOf, withoutDelimiter } from "../ontology/iri.js";
import type { Ontology, Term } from "../ontology/model.js";
import { BOTH, breakagesOf, CODE, DOCUMENTS, NEITHER } from "./change.js";
import type { Versions } from "./versions.js";

// The changes that classes and properties have in common, and those of the vocabulary as a whole.

const FEDLOOM_PREFIX = "@prefix fedloom: <urn:fedloom:> .";

function aliasOf({ show }: Versions, { kind }: Term, iri: string): string {
  return `owl:equivalent${kind === "class" ? "Class" : "Property"} ${show({ iri })}`;
}

/** The URLs that were given to `--context`. */
function contextUrlsOf({ contextUrls, contexts }: Ontology): readonly string[] {
  return contextUrls ?? Object.keys(contexts ?? {});
}

/** The name that an alias keeps. A context given to `--context` is read as it stands, so there it keeps none. */
function keptNameOf(term: Term, alias: string): string | undefined {
  return contextUrlsOf(term.ontology).length > 0 ? undefined : formerNameOf(term, alias);
}

export function compareVocabularies(versions: Versions): void {
  const { before, after } = versions;
  const addresses = [after.iri, after.namespace].map(withoutDelimiter);
  for (const address of new Set([before.iri, before.namespace].map(withoutDelimiter))) {
    if (addresses.includes(address)) continue;
    const message = `The vocabulary is no longer at <${address}>, which documents may name as their context.`;
    const suggestion = "Keep the old context.jsonld, and give it to registry.withContexts under that address.";
    versions.add("changed-address", before, DOCUMENTS, message, suggestion);
  }
  for (const url of contextUrlsOf(before).filter((each) => !contextUrlsOf(after).includes(each))) {
    const message = `The context <${url}> is no longer known, and documents may name it.`;
    versions.add("changed-address", before, DOCUMENTS, message, "Keep giving it to --context, beside any new one.");
  }
  if (before.prefix !== after.prefix) {
    const message = `The prefix ${before.prefix}: is now ${after.prefix}:, and documents may rely on the context for it.`;
    const suggestion = `Keep it with vann:preferredNamespacePrefix ${JSON.stringify(before.prefix)} on the owl:Ontology.`;
    versions.add("changed-prefix", before, DOCUMENTS, message, suggestion);
  }
  for (const { name } of before.imports.filter((base) => !after.imports.some(({ iri }) => iri === base.iri))) {
    const message = `The vocabulary no longer builds on ${name}, so its registry does not read those terms.`;
    versions.add("lost-import", before, DOCUMENTS, message, "Generate it, and compare it, with that folder in --with.");
  }
}

export function reportRemoved(versions: Versions, term: Term): void {
  const name = versions.show(term);
  const suggestion = [
    `Keep it, and deprecate it: ${name} owl:deprecated true .`,
    `If another term takes its place, give that one an alias: ${aliasOf(versions, term, term.iri)}`,
  ];
  versions.add("removed-term", term, BOTH, `The ${term.kind} ${name} is removed.`, suggestion.join("\n"));
}

/** The names that stand for a term in its vocabulary's context. */
function namesOf(term: Term): string[] {
  return [term.term, ...term.aliases.flatMap((alias) => keptNameOf(term, alias) ?? [])];
}

/** Whether a document that relies on the vocabulary's context can still use a term's old name. */
function keepsWireName(old: Term, term: Term): boolean {
  if (namesOf(term).includes(old.term)) return true;
  // A prefixed name needs no term. The map of a text has no prefix, and so does.
  return old.term.includes(":") && (old.kind === "class" || !old.range.text);
}

/** The names in TypeScript. */
function exportsOf(term: Term): string[] {
  return [term.name, term.kind === "class" ? term.inputName : term.exportName];
}

/** The statements that would make a rename safe. */
function remediesFor(versions: Versions, old: Term, term: Term, lacksAlias: boolean): string[] {
  const aliasKeepsName = lacksAlias && keptNameOf(term, old.iri) === old.term;
  return [
    ...(lacksAlias ? [aliasOf(versions, old, old.iri)] : []),
    ...(keepsWireName(old, term) || aliasKeepsName ? [] : [`fedloom:term ${JSON.stringify(old.term)}`]),
    ...(old.name === term.name ? [] : [`fedloom:name ${JSON.stringify(old.name)}`]),
  ];
}

function compareNames(versions: Versions, old: Term, term: Term): void {
  const { show } = versions;
  const isMoved = old.iri !== term.iri;
  const lacksAlias = isMoved && !term.aliases.includes(old.iri);
  const changedExport = exportsOf(old).findIndex((name, index) => name !== exportsOf(term)[index]);
  const differences = [
    isMoved &&
      `${lacksAlias ? "is removed, and seems to be" : "is"} renamed to ${show(term)}${lacksAlias ? "" : ", with an alias"}`,
    old.term !== term.term &&
      (!isMoved || old.term !== localNameOf(old.iri)) &&
      `is written "${term.term}", not "${old.term}"`,
    changedExport >= 0 &&
      `is \`${exportsOf(term)[changedExport]}\` in TypeScript, not \`${exportsOf(old)[changedExport]}\``,
  ].filter((difference) => difference !== false);
  if (differences.length === 0) return;
  const remedies = remediesFor(versions, old, term, lacksAlias);
  const lines = [
    lacksAlias ? "Keep the old term as an alias:" : "Keep the old name:",
    ...(remedies.some((remedy) => remedy.startsWith("fedloom:")) ? [`  ${FEDLOOM_PREFIX}`] : []),
    `  ${show(term)} ${remedies.join(" ; ")} .`,
  ];
  const breaks = breakagesOf(lacksAlias || !keepsWireName(old, term), changedExport >= 0);
  const message = `${show(old)} ${differences.join(", and ")}.`;
  versions.add("renamed-term", old, breaks, message, remedies.length > 0 ? lines.join("\n") : undefined);
}

function compareAliases(versions: Versions, old: Term, term: Term): void {
  const { show } = versions;
  for (const iri of old.aliases) {
    const lostName = keptNameOf(old, iri);
    if (iri !== term.iri && !term.aliases.includes(iri)) {
      const suggestion = `Keep the alias, with no definition of its own: ${show(term)} ${aliasOf(versions, term, iri)} .`;
      versions.add("removed-alias", old, DOCUMENTS, `${show({ iri })} is no longer read as ${show(term)}.`, suggestion);
    } else if (lostName !== undefined && !namesOf(term).includes(lostName)) {
      versions.add("removed-alias", old, DOCUMENTS, `The name "${lostName}" no longer stands for ${show(term)}.`);
    }
  }
  for (const iri of term.aliases.filter((each) => each !== old.iri && !old.aliases.includes(each))) {
    versions.add("added-alias", old, NEITHER, `${show({ iri })} is now read as ${show(term)}.`);
  }
}

export function compareTerms(versions: Versions, old: Term, term: Term): void {
  const name = versions.show(term);
  compareNames(versions, old, term);
  compareAliases(versions, old, term);
  if (term.ontology !== versions.after) {
    const message = `${name} is no longer exported, since only ${term.ontology.name} defines it now.`;
    versions.add("moved-term", old, CODE, message);
    return;
  }
  if (old.deprecated !== term.deprecated) {
    versions.add(
      "changed-deprecation",
      old,
      NEITHER,
      `${name} is ${term.deprecated ? "now" : "no longer"} deprecated.`,
    );
  }
  if (old.description !== term.description || old.label !== term.label) {
    versions.add("changed-description", old, NEITHER, `${name} has a new label or description.`);
  }
}
