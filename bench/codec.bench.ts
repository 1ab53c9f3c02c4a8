import { type JsonObject, PUBLIC, parse, serialize } from "fedloom";
import { type Figure, sideBySide } from "./measure.js";
import { payloadTexts } from "./payloads.js";

const AS_CONTEXT = "https://www.w3.org/ns/activitystreams";

function each<T>(items: readonly T[], action: (item: T) => unknown): () => void {
  return () => {
    for (const item of items) action(item);
  };
}

function micros(milliseconds: number, count: number): string {
  return `${((milliseconds * 1000) / count).toFixed(1)} µs`;
}

function liveBytes(): number {
  globalThis.gc?.();
  return process.memoryUsage().heapUsed;
}

async function parsing(form: string, texts: readonly string[]): Promise<Figure> {
  const { json, ours } = await sideBySide({ json: each(texts, JSON.parse), ours: each(texts, parse) }, { rounds: 15 });
  const detail = `${micros(ours, texts.length)} against ${micros(json, texts.length)} for each of ${texts.length} payloads`;
  return { name: `parse / JSON.parse, ${form}`, value: ours / json, atMost: 3, detail };
}

/** Loading Fedify replaces `JSON.stringify` with a slower polyfill, so this comes after every other figure. */
async function againstFedify(all: readonly string[]): Promise<Figure> {
  const { Object: FedifyObject } = await import("@fedify/vocab");
  const { offlineLoader } = await import("./fedify-keys.js");
  const loaders = { contextLoader: offlineLoader, documentLoader: offlineLoader };
  const read = (text: string): Promise<unknown> => FedifyObject.fromJsonLd(JSON.parse(text), loaders);
  const texts: string[] = [];
  for (const text of all) {
    if (await read(text).catch(() => undefined)) texts.push(text);
  }
  const readAll = async (): Promise<void> => {
    for (const text of texts) await read(text);
  };
  const { fedify, ours } = await sideBySide({ fedify: readAll, ours: each(texts, parse) });
  const detail = `${micros(fedify, texts.length)} against ${micros(ours, texts.length)}, over the ${texts.length} payloads that Fedify reads offline`;
  return { name: "Fedify's fromJsonLd / parse", value: fedify / ours, atLeast: 50, detail };
}

async function serializing(texts: readonly string[]): Promise<Figure> {
  const edit = <T extends object>(value: T): T => ({ ...value, summary: "Edited" });
  const documents = texts.map((text) => edit(JSON.parse(text)));
  const values = texts.map((text) => edit(parse(text)));
  const { json, ours } = await sideBySide(
    { json: each(documents, JSON.stringify), ours: each(values, (value) => JSON.stringify(serialize(value))) },
    { rounds: 15 },
  );
  const detail = `${micros(ours, texts.length)} against ${micros(json, texts.length)}`;
  return { name: "serialize to text / JSON.stringify", value: ours / json, atMost: 3, detail };
}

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

async function scaling(): Promise<Figure[]> {
  const [small, large] = [outboxOf(100), outboxOf(1000)];
  const time = await sideBySide({ small: () => serialize(parse(small)), large: () => serialize(parse(large)) });
  const [few, many] = [retainedBytes(small, 200), retainedBytes(large, 20)];
  const kilobytes = (bytes: number): string => `${Math.round(bytes / 1000)} KB`;
  return [
    {
      name: "time to parse and serialize ten times the document",
      value: time.large / time.small,
      atMost: 12,
      detail: `${time.large.toFixed(2)} ms for ${kilobytes(large.length)}, ${time.small.toFixed(2)} ms for ${kilobytes(small.length)}`,
    },
    {
      name: "memory held by ten times the document",
      value: many / few,
      atMost: 12,
      detail: `${kilobytes(many)} against ${kilobytes(few)}`,
    },
  ];
}

/** The cache fills and empties in turn, so the peaks are compared. */
function newContexts(): Figure {
  const peaks = [0, 0];
  for (let index = 0; index < 1_000_000; index++) {
    parse(`{"@context":["${AS_CONTEXT}",{"t${index}":"https://x.example/${index}"}],"type":"Note","t${index}":1}`);
    const half = index < 500_000 ? 0 : 1;
    if (index % 9_973 === 0) peaks[half] = Math.max(peaks[half] ?? 0, liveBytes());
  }
  const [early = 0, late = 0] = peaks;
  const detail = `peak live heap ${(late / 1e6).toFixed(1)} MB in the second half, ${(early / 1e6).toFixed(1)} MB in the first`;
  return { name: "memory over a million new contexts, late / early", value: late / early, atMost: 1.1, detail };
}

export async function run(): Promise<Figure[]> {
  const texts = payloadTexts();
  const compact = texts.map((text) => JSON.stringify(JSON.parse(text)));
  return [
    await parsing("as published", texts),
    await parsing("without white space", compact),
    await serializing(texts),
    ...(await scaling()),
    newContexts(),
    await againstFedify(texts),
  ];
}
