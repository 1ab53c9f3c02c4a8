import { execFileSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import { root } from "../scripts/package/entries.js";
import { type Figure, sideBySide } from "./measure.js";

/** What a bundler keeps of the built package for some imports. */
async function bundleOf(names: string): Promise<string> {
  const stdin = { contents: `export { ${names} } from "./dist/runtime/index.js";`, resolveDir: root };
  const { outputFiles } = await build({ stdin, bundle: true, minify: true, format: "esm", write: false });
  return outputFiles.map(({ text }) => text).join("");
}

async function bundles(): Promise<Figure[]> {
  const [codec, note] = [await bundleOf("parse, serialize"), await bundleOf("Note")];
  const size = (name: string, code: string, atMost: number): Figure => ({
    name,
    value: gzipSync(code, { level: 9 }).length / 1000,
    atMost,
    detail: `${Math.round(code.length / 1000)} KB minified`,
  });
  const unrelated = ["Follow", "Question", "Ticket", "Emoji"].filter((name) => note.includes(`"${name}"`));
  return [
    size("KB gzipped, parse and serialize with every bundled vocabulary", codec, 30),
    size("KB gzipped, Note alone", note, 10),
    { name: "unrelated types beside Note", value: unrelated.length, atMost: 0, detail: unrelated.join() || "none" },
  ];
}

async function startUp(): Promise<Figure> {
  const starter = (name: string, code: string): (() => unknown) => {
    const file = join(root, ".cache", name);
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, code);
    return () => execFileSync(process.execPath, [file]);
  };
  const note = JSON.stringify('{"@context":"https://www.w3.org/ns/activitystreams","type":"Note","content":"Hi"}');
  const program = `import { Note, parse } from "fedloom"; if (!Note.is(parse(${note}))) process.exit(1);`;
  const tasks = { bare: starter("bare.mjs", ""), ours: starter("note.mjs", program) };
  const { bare, ours } = await sideBySide(tasks, { rounds: 41, sliceMs: 0 });
  const detail = `${ours.toFixed(1)} ms against ${bare.toFixed(1)} ms for an empty module`;
  return { name: "start, import and parse a note / bare node", value: ours / bare, atMost: 1.5, detail };
}

export async function run(): Promise<Figure[]> {
  execFileSync(process.execPath, ["--import", "tsx", "scripts/build.ts"], { cwd: root });
  return [...(await bundles()), await startUp()];
}
