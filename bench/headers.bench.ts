import { generateKeyPair, signMessage, verifyMessage } from "fedloom/signatures";
import { type Figure, sideBySide } from "./measure.js";

/** Runs of what the parsers must skip, pair up or split on. */
const UNITS: readonly string[] = ['a="', '"\\', "a,", "a=1;", "(", " ", ":", "A"];
/** Ten times this is just under the length past which a header is refused unread. */
const SHORT = 800;

export async function run(): Promise<Figure[]> {
  const { privateKey, publicKey } = await generateKeyPair("ed25519");
  const unsigned = { method: "POST", url: "https://receiver.example/inbox", headers: {}, body: Buffer.from("{}") };
  let [value, detail] = [0, ""];
  for (const spec of ["cavage", "rfc9421"] as const) {
    const headers = await signMessage(unsigned, { key: privateKey, keyId: "https://sender.example/key", spec });
    for (const name of Object.keys(headers)) {
      for (const unit of UNITS) {
        const verifying = (length: number): (() => unknown) => {
          const message = { ...unsigned, headers: { ...headers, [name]: "x".padEnd(length - 1, unit).concat("x") } };
          return () => verifyMessage(message, { key: publicKey });
        };
        const tasks = { short: verifying(SHORT), long: verifying(10 * SHORT) };
        const { short, long } = await sideBySide(tasks, { rounds: 7, sliceMs: 20 });
        if (long / short <= value) continue;
        value = long / short;
        detail = `the worst is ${JSON.stringify(unit)} in ${spec}'s ${name}: ${Math.round(long * 1000)} µs`;
      }
    }
  }
  return [{ name: "time for ten times the malformed header", value, atMost: 12, detail }];
}
