import { inheritedConstraintsOf } from "../constraints/model.js";
import { demandsOf } from "../constraints/prose.js";
import { append } from "../ontology/graph.js";
import { fieldsOf } from "../ontology/hierarchy.js";
import type { Member, OntologyClass, OntologyProperty, Range, Term } from "../ontology/model.js";
import { exampleOf } from "./example.js";
import { type Content, html, joined, type Markup } from "./markup.js";
import type { Outline } from "./outline.js";
import { inline, listing, paragraphsOf, prose } from "./prose.js";

/** A longer enumeration is listed in its property's entry alone. */
const FEW_MEMBERS = 5;

function memberCode({ value }: Member): Markup {
  return html`<code>${String(value)}</code>`;
}

function fact(title: string, items: readonly Content[], separator: string = ", "): Content {
  return items.length > 0 && html`<div><dt>${title}</dt><dd>${joined(items, separator)}</dd></div>`;
}

function links(terms: readonly Term[], outline: Outline): Markup[] {
  return terms.map((term) => outline.link(term));
}

function iris(list: readonly string[], outline: Outline): Markup[] {
  return list.map((iri) => {
    const term = outline.find(iri);
    return term && term.iri === iri ? outline.link(term) : html`<code>${iri}</code>`;
  });
}

/** A label that only spells the name again says nothing. */
function labelOf({ label, term }: Term): string | undefined {
  const letters = (text: string): string => text.replace(/[\s_-]/g, "").toLowerCase();
  return label !== undefined && letters(label) !== letters(term) ? label : undefined;
}

function entry(term: Term, badges: readonly (string | false)[], body: Markup, outline: Outline): Markup {
  const label = labelOf(term);
  return html`<article id="${outline.anchorOf(term)}">
    <header><h3>${outline.link(term)}</h3>${label && html`<span class="label" dir="auto">${label}</span>`}
    ${badges.map((badge) => badge && html`<span class="badge">${badge}</span>`)}
    ${term.deprecated && html`<span class="badge deprecated">deprecated</span>`}</header>
    <code class="iri">${term.iri}</code>
    ${prose(term.description, outline)}${body}</article>
    `;
}

function rangeOf(
  { range: { classes, datatypes, text, members, closed } }: OntologyProperty,
  outline: Outline,
): Content[] {
  if (closed) return members.length > FEW_MEMBERS ? [`one of ${members.length} values`] : members.map(memberCode);
  const kinds = [
    ...(classes?.length === 0 ? ["any object"] : links(classes ?? [], outline)),
    ...(text ? ["text in any language"] : []),
    ...datatypes
      .filter((datatype) => !(text && datatype === "string"))
      .map((datatype) => html`<code>${datatype}</code>`),
  ];
  return kinds.length > 0 ? kinds : ["any value"];
}

function countOf({ functional, ordered, range }: OntologyProperty): string | false {
  if (range.text) return false;
  if (functional) return "one value";
  return ordered ? "ordered list" : "many values";
}

function propertyTable(properties: readonly OntologyProperty[], outline: Outline): Content {
  const rows = properties.map(
    (property) => html`<tr><th scope="row">${outline.link(property)}</th>
      <td>${joined(rangeOf(property, outline), " or ")} ${!property.functional && html`<small>${countOf(property)}</small>`}</td>
      <td dir="auto">${inline(paragraphsOf(property.description)[0] ?? "", outline)}</td></tr>`,
  );
  return (
    rows.length > 0 &&
    html`<table><thead><tr><th>Property</th><th>Takes</th><th>Meaning</th></tr></thead><tbody>${rows}</tbody></table>`
  );
}

function inherited(type: OntologyClass, outline: Outline): Content {
  const byOwner = new Map<OntologyClass, OntologyProperty[]>();
  for (const [property, owner] of fieldsOf(type)) if (owner !== type) append(byOwner, owner, property);
  // An ancestor's own properties come before those that other vocabularies add to it.
  for (const [{ ontology }, properties] of byOwner) {
    properties.sort((a, b) => Number(b.ontology === ontology) - Number(a.ontology === ontology));
  }
  return [...byOwner].map(
    ([owner, properties]) => html`<details class="inherited">
      <summary>Inherited from <code>${outline.labelOf(owner)}</code> <small>(${properties.length})</small></summary>
      <p>${joined(
        properties.map((property) => outline.link(property, property.term)),
        " ",
      )}</p></details>`,
  );
}

/** What a valid value must have, by the class's own constraints and by those that it inherits. */
function constraintTable(type: OntologyClass, outline: Outline): Content {
  const facets = [...fieldsOf(type).keys()].flatMap(({ constraints = [] }) => constraints);
  const rows = demandsOf([...inheritedConstraintsOf(type), ...facets]).map(
    ({ property, text }) => html`<tr><th scope="row">${property ? outline.link(property) : "The value itself"}</th>
      <td>${text}</td></tr>`,
  );
  return (
    rows.length > 0 &&
    html`<table><thead><tr><th>Constraint on</th><th>To be valid</th></tr></thead><tbody>${rows}</tbody></table>`
  );
}

export function typeEntry(type: OntologyClass, outline: Outline): Markup {
  const body = html`<dl>${[
    fact("Extends", links(type.parents, outline)),
    fact("Falls back to", links(type.fallback ? [type.fallback] : [], outline)),
    fact("Extended by", links(outline.childrenOf(type), outline)),
    fact("Disjoint with", links(type.disjointWith, outline)),
    fact("Does not inherit", links(type.without, outline)),
    fact("Value of", links(outline.referrersOf(type), outline)),
    fact("Also read as", iris(type.aliases, outline)),
  ]}</dl>
    ${propertyTable(type.properties, outline)}${constraintTable(type, outline)}${inherited(type, outline)}
    <details class="example"><summary>Example</summary>${listing(exampleOf(type, outline))}</details>`;
  return entry(type, [type.typeless && "written without a type"], body, outline);
}

function memberTable({ members, closed }: Range, outline: Outline): Content {
  if (!members.some(({ description }) => description)) {
    const isShown = closed && members.length <= FEW_MEMBERS;
    return !isShown && html`<dl>${fact("Values", members.map(memberCode))}</dl>`;
  }
  const rows = members.map(
    (member) => html`<tr><th scope="row">${memberCode(member)}</th>
      <td dir="auto">${inline(member.description ?? "", outline)}</td></tr>`,
  );
  return html`<table><thead><tr><th>Value</th><th>Meaning</th></tr></thead><tbody>${rows}</tbody></table>`;
}

export function propertyEntry(property: OntologyProperty, outline: Outline): Markup {
  const { domain, range, subPropertyOf, orderedFormOf, aliases } = property;
  const body = html`<dl>${[
    fact("Used on", domain.length > 0 ? links(domain, outline) : ["any type"]),
    fact("Takes", rangeOf(property, outline), " or "),
    fact(
      "To be valid",
      demandsOf(property.constraints).map(({ text }) => text),
    ),
    fact("Specialises", iris(subPropertyOf, outline)),
    fact("Ordered form of", iris(orderedFormOf === undefined ? [] : [orderedFormOf], outline)),
    fact("Also read as", iris(aliases, outline)),
  ]}</dl>${memberTable(range, outline)}`;
  return entry(property, [countOf(property)], body, outline);
}
