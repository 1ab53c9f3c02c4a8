import { literalKindOf } from "../../runtime/model/definitions.js";
import { XSD } from "../../runtime/model/term.js";
import type { Literal } from "../read/source.js";
import type { Graph } from "./graph.js";
import { OWL, RDFS } from "./iri.js";

export const XSD_DATATYPES: readonly string[] = `
  anyURI base64Binary boolean byte date dateTime dateTimeStamp dayTimeDuration decimal double duration float gDay
  gMonth gMonthDay gYear gYearMonth hexBinary ID IDREF int integer language long Name NCName negativeInteger NMTOKEN
  nonNegativeInteger nonPositiveInteger normalizedString positiveInteger QName short string time token unsignedByte
  unsignedInt unsignedLong unsignedShort yearMonthDuration`
  .trim()
  .split(/\s+/);

/** What JSON can hold of `rdfs:Literal`. */
export const ANY_LITERAL: readonly string[] = ["string", "decimal", "boolean"];

/** Whether a node is declared as a datatype, or lists literals as only a datatype can. */
export function isDatatype(graph: Graph, node: string): boolean {
  return (
    graph.isA(node, `${RDFS}Datatype`, `${OWL}DataRange`) ||
    graph.items(node, `${OWL}oneOf`).some(({ object }) => typeof object === "object")
  );
}

/** A literal as JavaScript holds it, with the XML Schema datatype that reads it so. */
export function valueOfLiteral({ value, datatype }: Literal): { value: string | number | boolean; datatype: string } {
  const name = datatype.startsWith(XSD) ? datatype.slice(XSD.length) : "string";
  const kind = literalKindOf(name);
  if (kind === "boolean") return { value: value === "true" || value === "1", datatype: name };
  if (kind !== "integer" && kind !== "number") return { value, datatype: name };
  return Number.isFinite(Number(value)) ? { value: Number(value), datatype: name } : { value, datatype: "string" };
}
