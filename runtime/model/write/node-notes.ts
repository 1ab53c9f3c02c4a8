import type { Members, Resource } from "../value.js";
import type { Notes, Role } from "./notes.js";
import type { Usage } from "./usage.js";

/** One use of a name. */
export interface Use extends Pick<Usage, "term" | "name" | "suppliedBy"> {
  readonly role: Role;
  /** For a value, the member that holds it. */
  readonly key: string | undefined;
}

/** A node of the output, with the names that it relies on. */
export class NodeNotes implements Notes {
  readonly value: Resource;
  readonly json: Members;
  readonly parent: NodeNotes | undefined;
  /** The member of its parent that it stands under. */
  readonly key: string;
  readonly uses: Use[] = [];
  /** Every node of the document, each before those inside it. */
  readonly all: NodeNotes[];

  constructor(value: Resource, json: Members, key = "", parent?: NodeNotes) {
    this.value = value;
    this.json = json;
    this.key = key;
    this.parent = parent;
    this.all = parent?.all ?? [];
    // Tagged text has no names, and says its own language.
    if (!parent || !("@value" in value)) this.all.push(this);
  }

  child(value: Resource, json: Members, key: string): Notes {
    return new NodeNotes(value, json, key, this);
  }

  use({ term, name, suppliedBy }: Usage, role: Role, key?: string): void {
    this.uses.push({ term, name, suppliedBy, role, key });
  }
}
