import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import manifest from "../../package.json" with { type: "json" };

export const root: string = fileURLToPath(new URL("../..", import.meta.url));

/** An entry point of the package. */
export interface Entry {
  /** What a user imports, such as `fedloom/pub`. */
  readonly specifier: string;
  /** The source file, relative to the root. */
  readonly source: string;
}

/** dist/ mirrors the source, so a path of package.json names its source file too. */
function sourceOf(output: string): string {
  return output.replace(/^(?:\.\/)?dist\//, "").replace(/\.js$/, ".ts");
}

function expand({ specifier, source }: Entry): Entry[] {
  if (!source.includes("*")) return [{ specifier, source }];
  return readdirSync(join(root, source.slice(0, source.indexOf("*"))))
    .sort()
    .map((name) => ({ specifier: specifier.replace("*", name), source: source.replace("*", name) }))
    .filter((entry) => existsSync(join(root, entry.source)));
}

export const commandSource: string = sourceOf(manifest.bin.fedloom);

function targetsOf(target: string | object): string[] {
  return typeof target === "string" ? [target] : Object.values(target).flatMap(targetsOf);
}

/** The files that have no API but must stay files of their own: package.json's `imports`, and `fedloom/register`. */
export const privateSources: readonly string[] = targetsOf([manifest.imports, manifest.exports["./register"]]).map(
  sourceOf,
);

/** Every entry point in package.json's `exports`, with its patterns spelt out. */
export function entries(): Entry[] {
  return Object.entries(manifest.exports).flatMap(([subpath, target]) =>
    typeof target === "string"
      ? []
      : expand({ specifier: manifest.name + subpath.slice(1), source: sourceOf(target.default) }),
  );
}
