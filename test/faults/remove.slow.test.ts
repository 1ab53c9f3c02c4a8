import { expect, test } from "vitest";
import { runCli } from "../support/cli.js";
import { openStore, temporaryLocation } from "../support/stores.js";

test("fedloom actor remove deletes an account, and refuses a name that is none", async () => {
  const db = temporaryLocation();
  const actor = (...args) => runCli(["actor", ...args, "--origin", "https://home.example", "--db", db]);
  await actor("add", "ada");
  expect(await actor("remove", "ada")).toMatchObject({ status: 0, stdout: expect.stringContaining("is deleted") });
  expect(await (await openStore(db)).getDocuments(["https://home.example/users/ada"])).toMatchObject([
    { deleted: true },
  ]);
  expect(await actor("remove", "bo")).toMatchObject({ status: 1, stderr: expect.stringContaining("no account") });
});
