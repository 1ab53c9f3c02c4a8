import { existsSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { formatDiagnostic, generate } from "../../generator/index.js";
import { writeStarter } from "../../generator/publish/starter.js";
import { FedloomError } from "../../runtime/model/errors.js";
import { isObject, type Members } from "../../runtime/model/value.js";
import { textOrNothing } from "../files.js";
import { objectIn } from "../traffic/exchange.js";
import { applicationText, TSCONFIG, testText } from "./files.js";

/** The starter ontology of a vocabulary, and where it goes. */
export interface Starter {
  readonly name: string;
  readonly file: string;
  readonly ontology: string;
}

/** What `npm init` writes as the script `test`. */
const PLACEHOLDER_TEST = /^echo "Error: no test specified"/;

function readManifest(): { manifest: Members; indent: string } {
  if (!existsSync("package.json")) return { manifest: {}, indent: "  " };
  const text = textOrNothing("package.json");
  const manifest = objectIn(text);
  if (manifest === undefined) throw new FedloomError("unreadable-file", "package.json does not hold a JSON object.");
  return { manifest, indent: /^[ \t]+/m.exec(text)?.[0] ?? "  " };
}

/** Adds the scripts that a project lacks. One that has nothing but dependencies yet becomes an ES module too. */
function withScripts(manifest: Members, file: string, out: string): Members {
  const { test, ...others } = isObject(manifest.scripts) ? manifest.scripts : {};
  const scripts = {
    generate: `fedloom generate ${/^[\w./-]+$/.test(file) ? file : JSON.stringify(file)} --out ${out}`,
    dev: "fedloom dev",
    start: "fedloom serve --app app.ts",
    test:
      test === undefined || PLACEHOLDER_TEST.test(String(test))
        ? "node --import fedloom/register --test app.test.ts"
        : test,
    ...others,
  };
  const isNew = Object.keys(manifest).every((key) => /dependencies$/i.test(key));
  return { ...(isNew && { private: true, type: "module" }), ...manifest, scripts };
}

/**
 * Writes an ontology, its generated code, an application and a test into the current folder, and gives their paths.
 * If any of them exists, nothing is written.
 */
export async function writeApplication({ name, file, ontology }: Starter): Promise<string[]> {
  const out = `src/${name}`;
  const paths = [file, out, "app.ts", "app.test.ts"];
  const taken = paths.find((path) => existsSync(path));
  if (taken !== undefined) {
    throw new FedloomError("file-exists", `${taken} exists already, so nothing was written. Use an empty folder.`);
  }
  const { manifest, indent } = readManifest();

  await writeStarter(file, ontology);
  await writeFile("app.ts", applicationText(`./${out}`));
  await writeFile("app.test.ts", testText(`./${out}`));
  await writeFile("package.json", `${JSON.stringify(withScripts(manifest, file, out), undefined, indent)}\n`);
  if (!existsSync("tsconfig.json")) await writeFile("tsconfig.json", TSCONFIG);
  const { ok, diagnostics } = await generate([file], { out });
  if (!ok) throw new FedloomError("invalid-vocabulary", diagnostics.map(formatDiagnostic).join("\n"));
  return paths;
}
