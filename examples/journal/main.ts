// Serves the journal, and makes an entry of each line that is typed: main.ts ORIGIN PORT.
import { createInterface } from "node:readline";
import { type Federation, federate } from "./federation.js";
import { Journal } from "./journal.js";
import { createSite } from "./site.js";

const [origin = "http://127.0.0.1:8080", port = "8080"] = process.argv.slice(2);
const journal: Journal = new Journal("journal.db");
journal.addWriter({ name: "diary", displayName: "The diary" });

const federation: Federation = await federate(journal, { origin, allowPrivateNetwork: origin.startsWith("http:") });
federation.server.start();
createSite(journal, federation).listen(Number(port), "127.0.0.1");

console.log(`Type an entry for @diary@${new URL(origin).host}.`);
for await (const line of createInterface({ input: process.stdin })) {
  await federation.announce(journal.write("diary", line));
}
