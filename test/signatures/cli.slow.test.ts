import { readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { runCli, temporaryFolder } from "../support/cli.js";

test("keygen, sign and verify work together, and the private key stays private", async () => {
  const cwd = temporaryFolder();
  const made = await runCli(["keygen", "--out", "key.pem"], { cwd });
  const secret = readFileSync(join(cwd, "key.pem"), "utf8");
  expect(made).toMatchObject({ status: 0, stdout: expect.stringMatching(/^-----BEGIN PUBLIC KEY/) });
  expect(made.stdout + made.stderr).not.toContain(secret.split("\n")[1]);
  expect(statSync(join(cwd, "key.pem")).mode & 0o777).toBe(0o600);
  writeFileSync(join(cwd, "public.pem"), made.stdout);

  const again = await runCli(["keygen", "--out", "key.pem"], { cwd });
  expect(again).toMatchObject({ status: 1, stdout: "", stderr: expect.stringContaining("[file-exists]") });
  expect(readFileSync(join(cwd, "key.pem"), "utf8")).toBe(secret);

  const { stdout: input } = await runCli(["sign", "-", "--key", "key.pem"], { cwd, input: '{"content":"Hello"}' });
  expect(await runCli(["verify", "-"], { input })).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("by did:key:"),
  });

  const forged = await runCli(["verify", "-", "--key", "public.pem"], { cwd, input: input.replace("Hello", "Bye") });
  expect(forged).toMatchObject({ status: 1, stdout: "" });
  expect(forged.stderr).toMatch(/\[bad-signature\][\s\S]*\{"content":"Bye"\}/);

  const pasted = await runCli(["sign", "-", `--key=${secret}`], { cwd });
  expect(pasted.status).toBe(2);
  expect(pasted.stderr).not.toContain(secret.split("\n")[1]);
});
