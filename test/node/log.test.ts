import { expect, test } from "vitest";
import { createLogger } from "../../runtime/node/log.js";

function linesOf(options, ...entries) {
  const lines = [];
  entries.forEach(createLogger(options, (line) => lines.push(line)));
  return lines;
}

const message = 'one\r\ntwo \u001b[2J\u009b\u2028\u202e "three"';

test("text has the time, the level, the event and each field that is set", () => {
  const entry = {
    level: "warn",
    event: "refused",
    status: 401,
    url: "https://a.example/?b",
    no: undefined,
    why: "a b",
  };
  expect(linesOf({}, entry)[0]).toMatch(/^\d{4}-\S+Z warn refused status=401 url=https:\/\/a.example\/\?b why="a b"$/);
});

test.each(["text", "json"])("a peer's text cannot leave its line in the %s format", (log) => {
  const [line] = linesOf({ log }, { level: "warn", event: "refused", message });
  expect(line).toMatch(/^[ -~]+$/);
  expect(log === "json" ? JSON.parse(line).message : JSON.parse(line.split("message=")[1])).toBe(message);
});

test("a long field is cut", () => {
  expect(linesOf({}, { level: "warn", event: "refused", message: "x".repeat(1e6) })[0].length).toBeLessThan(5000);
});

test("entries below the level are left out", () => {
  const entries = ["debug", "info", "warn", "error"].map((level) => ({ level, event: "e" }));
  expect(linesOf({}, ...entries)).toHaveLength(3);
  expect(linesOf({ logLevel: "error" }, ...entries)).toEqual([expect.stringContaining(" error e")]);
});
