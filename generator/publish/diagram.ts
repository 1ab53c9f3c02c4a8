import { append } from "../ontology/graph.js";
import { reachable } from "../ontology/hierarchy.js";
import { compareText } from "../ontology/iri.js";
import type { OntologyClass } from "../ontology/model.js";
import { type Content, html, type Markup } from "./markup.js";
import type { Outline } from "./outline.js";

const ROW = 38;
const BOX_HEIGHT = 28;
const BOX_PADDING = 11;
const COLUMN_GAP = 36;
const CHARACTER_WIDTH = 7.8;
const CORNER = 8;
const MARGIN = 2;
/** A dashed line that is taller than the frame cannot be followed, and only clutters. */
const TALLEST_DASHES: number = 16 * ROW;

interface Box {
  readonly type: OntologyClass;
  readonly label: string;
  readonly width: number;
  readonly column: number;
  /** The parent that it hangs from. Its other parents get a dashed line. */
  readonly parent: Box | undefined;
  x: number;
  y: number;
}

function widthOf(label: string): number {
  const wide = label.match(/[\u1100-\uffff]/g)?.length ?? 0;
  return Math.ceil((label.length + wide * 0.7) * CHARACTER_WIDTH) + 2 * BOX_PADDING;
}

/** A class whose ontology was not given is drawn only for a type that has no other parent. */
function parentsOf({ parents }: OntologyClass): OntologyClass[] {
  return parents.every(({ open }) => open) ? parents : parents.filter(({ open }) => !open);
}

/** Each type hangs from its deepest parent, so that every line runs from left to right. */
function boxesOf(outline: Outline): Map<OntologyClass, Box> {
  const types = [...reachable(outline.types, parentsOf)];
  const children = new Map<OntologyClass, OntologyClass[]>();
  for (const type of types) for (const parent of parentsOf(type)) append(children, parent, type);
  const boxes = new Map<OntologyClass, Box>();
  const ready = new Set(types.filter(({ parents }) => parents.length === 0));
  for (const type of ready) {
    const [parent] = parentsOf(type)
      .flatMap((each) => boxes.get(each) ?? [])
      .sort((a, b) => b.column - a.column);
    const label = outline.labelOf(type);
    boxes.set(type, { type, label, width: widthOf(label), column: (parent?.column ?? -1) + 1, parent, x: 0, y: 0 });
    for (const child of children.get(type) ?? [])
      if (parentsOf(child).every((each) => boxes.has(each))) ready.add(child);
  }
  return boxes;
}

/** A parent shares a row with its first child. Returns the size of the whole. */
function arrange(boxes: readonly Box[]): { width: number; height: number } {
  const children = new Map<Box | undefined, Box[]>();
  for (const box of boxes.toSorted((a, b) => compareText(b.label, a.label))) append(children, box.parent, box);
  const pending = [...(children.get(undefined) ?? [])];
  let width = 0;
  let y = MARGIN;
  for (let box = pending.pop(); box !== undefined; box = pending.pop()) {
    box.x = box.parent ? box.parent.x + box.parent.width + COLUMN_GAP : MARGIN;
    box.y = y;
    width = Math.max(width, box.x + box.width + MARGIN);
    const below = children.get(box);
    if (below) for (const child of below) pending.push(child);
    else y += ROW;
  }
  return { width, height: y - ROW + BOX_HEIGHT + MARGIN };
}

function line(parent: Box, child: Box): Content {
  const [fromX, fromY, toY] = [parent.x + parent.width, parent.y + BOX_HEIGHT / 2, child.y + BOX_HEIGHT / 2];
  if (parent !== child.parent) {
    const curve = `C${fromX + COLUMN_GAP} ${fromY} ${child.x - COLUMN_GAP} ${toY} ${child.x} ${toY}`;
    return Math.abs(toY - fromY) <= TALLEST_DASHES && html`<path class="further" d="M${fromX} ${fromY}${curve}"/>`;
  }
  const elbow = toY !== fromY && `H${fromX + COLUMN_GAP / 2}V${toY - CORNER}q0 ${CORNER} ${CORNER} ${CORNER}`;
  return html`<path d="M${fromX} ${fromY}${elbow}H${child.x}"/>`;
}

function node({ type, label, width, x, y }: Box, outline: Outline): Markup {
  const href = outline.hrefOf(type);
  return html`<a class="${outline.has(type) ? "own" : "foreign"}"${href !== undefined && html` href="${href}"`}>
    <rect x="${x}" y="${y}" width="${width}" height="${BOX_HEIGHT}" rx="7"/>
    <text x="${x + width / 2}" y="${y + BOX_HEIGHT / 2}">${label}</text></a>`;
}

/** The vocabulary's types and their ancestors as a tree, in SVG. */
export function diagramOf(outline: Outline): Markup {
  const byType = boxesOf(outline);
  const boxes = [...byType.values()];
  const { width, height } = arrange(boxes);
  const lines = boxes.flatMap((box) => parentsOf(box.type).map((parent) => line(byType.get(parent) ?? box, box)));
  const hasForeign = boxes.some(({ type }) => !outline.has(type));
  const hasFurther = boxes.some(({ type }) => parentsOf(type).length > 1);
  return html`<figure>
    <div class="diagram" tabindex="0" role="group" aria-label="Type hierarchy">
    <svg width="${width}" height="${height}" viewBox="0 0 ${width} ${height}">
    ${lines}${boxes.map((box) => node(box, outline))}</svg></div>
    <figcaption>Each type extends the one to its left.
    ${hasForeign && "Grey types belong to other vocabularies."}
    ${hasFurther && "A dashed line leads to a further parent nearby; a type's entry lists them all."}</figcaption></figure>`;
}
