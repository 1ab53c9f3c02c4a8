import { rmSync } from "node:fs";
import { join } from "node:path";
import { bundle } from "./package/bundle.js";
import { declare } from "./package/declarations.js";
import { commandSource, entries, privateSources, root } from "./package/entries.js";

const dist: string = join(root, "dist");
const sources: string[] = entries().map(({ source }) => source);

rmSync(dist, { recursive: true, force: true });
await bundle([...sources, ...privateSources, commandSource], dist);
declare(sources, dist);
