import type { Dictionary } from "../dictionary.js";
import type { Field } from "../field.js";
import { AS } from "../term.js";
import type { AnyType } from "../type.js";
import { areDisjoint, type TypeInfo, typeInfoOf } from "../type-info.js";

const LINK = `${AS}Link`;

/** What a field's range says about the nodes in it. */
export class Range {
  readonly classes: readonly AnyType[];
  /** Whether it takes a node of any type, or of one that is not known. */
  readonly isOpen: boolean;
  readonly #refusals: WeakMap<TypeInfo, boolean> = new WeakMap();
  readonly #link: AnyType | undefined;
  readonly #object: AnyType | undefined;

  constructor({ definition }: Field, dictionary: Dictionary) {
    const { classes = [], implied } = definition;
    this.classes = classes.flatMap((iri) => dictionary.types.get(iri)?.type ?? []);
    this.isOpen = classes.length === 0 || this.classes.length < classes.length;
    const links = this.classes.filter((type) => typeInfoOf(type).brand[LINK]);
    this.#link = commonAncestor(links);
    this.#object = implied?.() ?? commonAncestor(this.classes.filter((type) => !links.includes(type)));
  }

  /** The type of a node that names no known one. */
  implied(hasHref: boolean): AnyType | undefined {
    return hasHref ? (this.#link ?? this.#object) : (this.#object ?? this.#link);
  }

  /** The world is open: a node is refused only if it cannot be of any type in the range. */
  refuses(info: TypeInfo): boolean {
    let refusal = this.#refusals.get(info);
    if (refusal === undefined) {
      refusal = !this.isOpen && this.classes.every((type) => areDisjoint(info, typeInfoOf(type)));
      this.#refusals.set(info, refusal);
    }
    return refusal;
  }
}

function commonAncestor(types: readonly AnyType[]): AnyType | undefined {
  const [first] = types;
  return first && typeInfoOf(first).lineage.find((ancestor) => types.every((type) => type.isOrExtends(ancestor)));
}
