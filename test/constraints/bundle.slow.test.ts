import { join } from "node:path";
import { build } from "esbuild";
import { generate } from "fedloom/generator";
import { expect, test } from "vitest";
import { turtle } from "../generator/support.js";
import { projectRoot, temporaryFolder } from "../support/cli.js";
import { SH, SHACL_BOOKS } from "./books.js";

/** The files of the constraints that leave some code in a program's bundle. */
async function constraintFilesIn(contents: string, resolveDir: string) {
  const { metafile } = await build({
    stdin: { contents, resolveDir },
    tsconfig: join(projectRoot, "tsconfig.json"),
    bundle: true,
    format: "esm",
    write: false,
    metafile: true,
  });
  const inputs = Object.entries(Object.values(metafile.outputs)[0].inputs);
  const kept = inputs.filter(([path, { bytesInOutput }]) => bytesInOutput > 0 && /constraints[/.][^/]*ts$/.test(path));
  return kept.map(([path]) => path.split("/").slice(-2).join("/")).sort();
}

test("a bundle has only as much of the constraints as its program uses", async () => {
  const root = temporaryFolder();
  const texts = {
    plain: "ex:Plant rdfs:subClassOf as:Object .",
    counted: `${SH} [] sh:targetClass ex:Plant ; sh:property [ sh:path ex:species ; sh:minCount 1 ] .`,
    books: SHACL_BOOKS,
  };
  for (const [name, text] of Object.entries(texts)) await generate([turtle(text)], { out: join(root, name) });
  const filesFor = (name: string) => constraintFilesIn(`export { validate } from "./${name}/index.js";`, root);

  expect(await constraintFilesIn('export { parse, serialize, Follow } from "fedloom";', root)).toEqual([]);
  // A registry has `validate`, which knows what the bundled types require.
  expect(await filesFor("plain")).toEqual([
    "constraints/inspection.ts",
    "constraints/required.ts",
    "generated/constraints.ts",
    "validate/constraints.ts",
  ]);
  expect(await filesFor("counted")).not.toContain("constraints/pattern.ts");
  expect(await filesFor("books")).toContain("constraints/pattern.ts");
});
