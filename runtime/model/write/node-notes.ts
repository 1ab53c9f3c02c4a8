import type { Members } from "../value.js";
import type { Marks, Notes, Role } from "./notes.js";
import type { Usage } from "./usage.js";

/** One use of a name. */
export interface Use extends Pick<Usage, "term" | "name" | "suppliedBy"> {
  readonly role: Role;
  /** For a value, the member that holds it. */
  readonly key: string | undefined;
}

/** A node of the output, with the names that it relies on. */
export class NodeNotes implements Notes {
  readonly marks: Marks;
  readonly json: Members;
  readonly parent: NodeNotes | undefined;
  /** The member of its parent that it stands under. */
  readonly key: string;
  readonly uses: Use[] = [];
  /** Every node of the document, each before those inside it. */
  readonly all: NodeNotes[];

  constructor(marks: Marks, json: Members, key = "", parent?: NodeNotes) {
    this.marks = marks;
    this.json = json;
    this.key = key;
    this.parent = parent;
    this.all = parent?.all ?? [];
    this.all.push(this);
  }

  child(marks: Marks, json: Members, key: string): Notes {
    return new NodeNotes(marks, json, key, this);
  }

  use({ term, name, suppliedBy }: Usage, role: Role, key?: string): void {
    this.uses.push({ term, name, suppliedBy, role, key });
  }
}
