import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { parse, registry } from "fedloom";
import { expect, test } from "vitest";
import { outline } from "../../runtime/inspect/outline.js";
import { renderOutline } from "../../runtime/inspect/render.js";
import { projectRoot, runCli, temporaryFolder } from "../support/cli.js";
import { A, document } from "./support.js";

const garden = join(projectRoot, "examples/garden");

test("inspect shows a typed tree, knowing a vocabulary from its definition", async () => {
  const args = ["inspect", join(garden, "payloads/3-note.json"), "--vocabulary", join(garden, "garden.ttl")];
  const { status, stdout } = await runCli(args);
  expect(status).toBe(0);
  expect(stdout).toContain("└─ object: Note <https://allotment.example/notes/2>");
  expect(stdout).toContain('   ├─ depicts: "https://allotment.example/plants/basil"');
  expect(stdout).toContain("Vocabularies: activitystreams, mastodon, garden\nUnknown terms:\n  weather <");
}, 60_000);

test("the tree shows what was not read, and remote text cannot steer the terminal", () => {
  const value = parse(document({ type: "Odd\u001b[2J", id: 7, name: 42, tag: [A, { href: A }], "a\nb": [] }));
  expect(renderOutline(outline(value, registry)).split("\n").slice(0, 8)).toEqual([
    "Odd\\u001b[2J (unknown type)",
    "├─ tag:",
    `│  ├─ "${A}"`,
    "│  └─ (read as Link)",
    `│     └─ href: "${A}"`,
    "├─ a\\u000ab (unknown): []",
    "├─ id: 7 (kept, not read)",
    "└─ name: 42 (kept, not read)",
  ]);
});

test("validate reports on every file, and fails for errors alone", async () => {
  const cwd = temporaryFolder();
  writeFileSync(join(cwd, "bad.json"), JSON.stringify(document({ type: "Note", name: 1 })));
  const input = Buffer.from(`\ufeff${JSON.stringify({ type: "Note" })}`, "utf16le");
  const [failed, passed] = await Promise.all([
    runCli(["validate", "bad.json", "absent.json", "--json"], { cwd }),
    runCli(["validate", "-"], { input }),
  ]);
  expect([failed.status, passed.status]).toEqual([1, 0]);
  expect(JSON.parse(failed.stdout)).toMatchObject([
    { file: "bad.json", severity: "error", code: "wrong-value", path: "$.name" },
    { file: "absent.json", code: "unreadable-file" },
  ]);
  expect(passed.stdout).toMatch(/^-: warning at \$: .* \[missing-context\]$/m);
}, 60_000);
