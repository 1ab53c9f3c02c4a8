import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { parse, serialize } from "fedloom";
import type { Scaling } from "./codec/scaling.js";
import { type Figure, liveBytes, median, sideBySide } from "./measure.js";
import { payloadTexts } from "./payloads.js";

const AS_CONTEXT = "https://www.w3.org/ns/activitystreams";
const PROCESSES = 5;

function each<T>(items: readonly T[], action: (item: T) => unknown): () => void {
  return () => {
    for (const item of items) action(item);
  };
}

function micros(milliseconds: number, count: number): string {
  return `${((milliseconds * 1000) / count).toFixed(1)} µs`;
}

async function parsing(form: string, texts: readonly string[]): Promise<Figure> {
  const { json, ours } = await sideBySide({ json: each(texts, JSON.parse), ours: each(texts, parse) }, { rounds: 15 });
  const detail = `${micros(ours, texts.length)} against ${micros(json, texts.length)} for each of ${texts.length} payloads`;
  return { name: `parse / JSON.parse, ${form}`, value: ours / json, atMost: 2, detail };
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
  return { name: "serialize to text / JSON.stringify", value: ours / json, atMost: 2, detail };
}

/** One process's compiler and heap can favour either size, so each figure is the median of several. */
function scaling(): Figure[] {
  const script = fileURLToPath(new URL("codec/scaling.ts", import.meta.url));
  const measure = (): Scaling =>
    JSON.parse(execFileSync(process.execPath, [...process.execArgv, script], { encoding: "utf8" }));
  const runs = Array.from({ length: PROCESSES }, measure);
  const figure = (name: string, ratios: readonly number[]): Figure => ({
    name,
    value: median(ratios),
    atMost: 12,
    detail: `the median of ${PROCESSES} processes: ${ratios.map((ratio) => ratio.toFixed(1)).join(", ")}`,
  });
  return [
    figure(
      "time to parse and serialize ten times the document",
      runs.map(({ time }) => time),
    ),
    figure(
      "memory held by ten times the document",
      runs.map(({ memory }) => memory),
    ),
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
    ...scaling(),
    newContexts(),
    await againstFedify(texts),
  ];
}
