import { cpSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { turtle } from "../generator/support.js";
import { projectRoot } from "../support/cli.js";
import { freePort } from "../support/free-port.js";
import { createNextProject, writeFiles } from "../support/next-project.js";
import { compile, pack, run, suiteFolder } from "../support/package.js";
import { expectBotToFederate, startProcess } from "./deployed.js";

const ONTOLOGIES = {
  "books.ttl": turtle(`
    ex:Review rdfs:subClassOf as:Note ; fedloom:fallback as:Note .
    ex:rating a owl:FunctionalProperty ; rdfs:domain ex:Review ; rdfs:range xsd:integer .`).text,
  "films.ttl": turtle(`
    other:FilmReview rdfs:subClassOf ex:Review .
    other:spoilers a owl:FunctionalProperty ; rdfs:domain other:FilmReview ; rdfs:range xsd:boolean .`).text,
};

/** Uses a module that builds on another, and so has every kind of import that generated code can have. */
const summary = (films: string) => `
import { Note } from "fedloom";
import { FilmReview, type FilmReviewInput, parse, serialize } from "${films}";

export function summary(): string {
  const input: FilmReviewInput = { rating: 4, spoilers: true };
  const json = serialize(FilmReview.create(input));
  const value = parse(json);
  // @ts-expect-error The field is a number, and not \`any\`.
  if (FilmReview.is(value)) value.rating satisfies string | undefined;
  return [json.type, json["@type"], Note.is(value), FilmReview.is(value) && value.rating].join(" ");
}`;
const EXPECTED = "Note FilmReview true 4";

const folder = suiteFolder();
let next: Awaited<ReturnType<typeof createNextProject>>;

beforeAll(async () => {
  next = await createNextProject(join(folder, "next"), await pack(folder));
  next.write(ONTOLOGIES);
  await next.fedloom("generate", "books.ttl", "--out", "lib/books");
  await next.fedloom("generate", "films.ttl", "--out", "lib/films", "--with", "lib/books");
});

describe("a default Next.js project", () => {
  let output: string;
  beforeAll(async () => {
    next.write({
      "app/[...path]/route.ts": readFileSync(join(projectRoot, "examples/frameworks/next.ts"), "utf8"),
      "lib/summary.ts": summary("@/lib/films"),
      "app/client.tsx": `"use client";
      import { summary } from "@/lib/summary";
      export const Client = () => <i>{summary()}</i>;`,
      "app/page.tsx": `import { summary } from "@/lib/summary";
      import { Client } from "./client";
      export default function Page() { return <main><b>{summary()}</b><Client /></main>; }`,
    });
    output = await next.build();
  });

  test("builds with generated code, on the server and for the browser", () => {
    expect(output).toContain("Compiled successfully");
    expect(output).not.toMatch(/warning/i);
    const page = readFileSync(join(next.folder, ".next/server/app/index.html"), "utf8");
    expect(page).toContain(`<b>${EXPECTED}</b><i>${EXPECTED}</i>`);
  });

  test("federates through a route handler, beside its own pages", async () => {
    const port = await freePort();
    const origin = `http://127.0.0.1:${port}`;
    const command = [process.execPath, next.program, "start", "--hostname", "127.0.0.1", "--port", port];
    await startProcess(origin, next.folder, command, { FEDLOOM_ORIGIN: origin, NEXT_TELEMETRY_DISABLED: "1" });
    await expectBotToFederate(origin);
    expect(await (await fetch(origin)).text()).toContain(EXPECTED);
    expect((await fetch(`${origin}/nothing/here`)).status).toBe(404);
  });
});

describe("the same generated code", () => {
  /** An ES module project that finds its packages in the Next.js project above it. */
  function projectWith(name: string, films: string) {
    const project = join(next.folder, ".projects", name);
    for (const each of ["books", "films"])
      cpSync(join(next.folder, "lib", each), join(project, each), { recursive: true });
    writeFiles(project, {
      "package.json": JSON.stringify({ type: "module", dependencies: { fedloom: "*" } }),
      "main.ts": `${summary(films)}\nconsole.log(summary());`,
    });
    return project;
  }

  const deno = ["run", "--check", "--no-remote", "--no-lock", "--no-prompt"];
  for (const [name, path, ...args] of [
    ["Node", "node24/bin/node"],
    ["Bun", "@oven/bun-linux-x64/bin/bun", "--no-install"],
    ["Deno", "@deno/linux-x64-glibc/deno", ...deno],
  ]) {
    const binary = join(projectRoot, ".cache/runtimes/node_modules", path);
    test.skipIf(!process.env.CI && !existsSync(binary))(`runs as TypeScript under ${name}`, async () => {
      expect((await run(projectWith(name, "./films/index.ts"), binary, ...args, "main.ts")).trim()).toBe(EXPECTED);
    });
  }

  test("compiles beside its sources, and is then still up to date", async () => {
    const project = projectWith("in-place", "./films/index.js");
    await compile(project, { module: "nodenext", outDir: undefined, skipLibCheck: true, types: ["node"] });
    expect((await run(project, process.execPath, "main.js")).trim()).toBe(EXPECTED);
    await next.fedloom("generate", "books.ttl", "--out", join(project, "books"), "--check");
  });
});
