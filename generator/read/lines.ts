const STRING: RegExp = /"(?:[^"\\\n]|\\.)*"/g;
const STRUCTURE: RegExp = new RegExp(`${STRING.source}|[{}:\\n]`, "g");

/** Where things are in a JSON text, which `JSON.parse` forgets. */
export interface JsonLines {
  /** The first line with each key. */
  readonly keys: ReadonlyMap<string, number>;
  /** The line of each `id` or `@id`, in the largest object that has it: the others only refer to that one. */
  readonly ids: ReadonlyMap<string, number>;
}

interface OpenObject {
  members: number;
  id?: { value: string; line: number };
}

/** Takes valid JSON. */
export function jsonLines(text: string): JsonLines {
  const keys = new Map<string, number>();
  const ids = new Map<string, number>();
  const sizes = new Map<string, number>();
  const open: OpenObject[] = [];
  let line = 1;
  let lastString = "";
  let idFollows = false;
  for (const [token] of text.matchAll(STRUCTURE)) {
    const object = open.at(-1);
    if (token === "\n") {
      line++;
      continue;
    }
    if (token === "{") {
      open.push({ members: 0 });
    } else if (token === "}") {
      open.pop();
      if (object?.id && object.members > (sizes.get(object.id.value) ?? 0)) {
        sizes.set(object.id.value, object.members);
        ids.set(object.id.value, object.id.line);
      }
    } else if (token === ":") {
      if (object) object.members++;
      if (!keys.has(lastString)) keys.set(lastString, line);
    } else {
      lastString = JSON.parse(token);
      if (idFollows && object) object.id = { value: lastString, line };
    }
    idFollows = token === ":" && (lastString === "id" || lastString === "@id");
  }
  return { keys, ids };
}
