// Prints how the codec's time and memory grow with ten times the document, as measured in this one process.
import { type JsonObject, PUBLIC, parse, serialize } from "fedloom";
import { liveBytes, sideBySide } from "../measure.js";

/** The ratios of a large document to one a tenth of its size. */
export interface Scaling {
  readonly time: number;
  readonly memory: number;
}

const AS_CONTEXT = "https://www.w3.org/ns/activitystreams";

function outboxOf(posts: number): string {
  const post = (_: unknown, index: number): JsonObject => ({
    id: `https://social.example/activities/${index}`,
    type: "Create",
    to: [PUBLIC],
    object: { type: "Note", content: `Post ${index}`, published: "2030-01-31T12:00:00Z", mood: { calm: index } },
  });
  const orderedItems = Array.from({ length: posts }, post);
  return JSON.stringify({ "@context": AS_CONTEXT, type: "OrderedCollection", orderedItems });
}

function retainedBytes(text: string, copies: number): number {
  const before = liveBytes();
  const values = Array.from({ length: copies }, () => parse(text));
  return (liveBytes() - before) / values.length;
}

const [small, large] = [outboxOf(100), outboxOf(1000)];
const time = await sideBySide({ small: () => serialize(parse(small)), large: () => serialize(parse(large)) });
const memory: number = retainedBytes(large, 20) / retainedBytes(small, 200);
console.log(JSON.stringify({ time: time.large / time.small, memory } satisfies Scaling));
