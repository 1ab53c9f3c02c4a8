import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { type Node, Project, ts } from "ts-morph";
import { reportOf } from "./api/report.js";
import { exportsOf, faultsOf, type Surface, surfaceOf } from "./api/surface.js";
import { declare } from "./package/declarations.js";
import { entries, root } from "./package/entries.js";

const REPORT: string = join(root, "API.md");
const HEADER = `# Public API

Every name that the package promises. \`npm run api\` writes this file, and CI fails when it is stale.`;

function readSurfaces(folder: string): Map<string, Surface> {
  declare(
    entries().map(({ source }) => source),
    folder,
  );
  const project = new Project({ compilerOptions: { module: ts.ModuleKind.NodeNext, strict: true, types: [] } });
  const files = entries().map(({ specifier, source }) => ({
    specifier,
    file: project.addSourceFileAtPath(join(folder, source.replace(/\.ts$/, ".d.ts"))),
  }));
  const everyExport = new Set<Node>(files.flatMap(({ file }) => [...exportsOf(file).values()].flat()));
  return new Map(files.map(({ specifier, file }) => [specifier, surfaceOf(file, everyExport)]));
}

function reportAndFaults(earlier: string): { report: string; faults: string[] } {
  // Inside the checkout, so that the declarations find the dependencies' types.
  mkdirSync(join(root, ".cache"), { recursive: true });
  const folder = mkdtempSync(join(root, ".cache/api-"));
  try {
    const surfaces = [...readSurfaces(folder)];
    return {
      report: `${[HEADER, ...surfaces.map(([specifier, surface]) => reportOf(specifier, surface, earlier))].join("\n\n")}\n`,
      faults: surfaces.flatMap(([specifier, surface]) => faultsOf(surface).map((fault) => `${specifier}: ${fault}`)),
    };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const earlier: string = existsSync(REPORT) ? readFileSync(REPORT, "utf8") : "";
const { report, faults } = reportAndFaults(earlier);
if (!process.argv.includes("--check")) {
  writeFileSync(REPORT, report);
} else if (earlier !== report) {
  faults.push("The public API differs from API.md. If that is meant, run `npm run api` and commit the result.");
}
for (const fault of faults) console.error(fault);
process.exitCode = faults.length === 0 ? 0 : 1;
