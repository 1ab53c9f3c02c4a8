import fc from "fast-check";
import { ProofSigner, ProofVerifier, verifyMessage } from "fedloom/signatures";
import { parseDictionary, serializeInnerList } from "structured-headers";
import { describe, expect, test } from "vitest";
import { readPlainInput } from "../../runtime/signatures/http/fields.js";
import { activity, ed25519, keyId, post, rsa, signed, withHeaders } from "./fixtures.js";

const check = (property, numRuns = 150) => fc.assert(property, { seed: 9421, numRuns });
const letter = fc.constantFrom(..."abcxyz0189");

/** The text with one character replaced by another that differs in more than case. */
function changed(text, position, replacement) {
  const index = position % text.length;
  fc.pre(text[index].toLowerCase() !== replacement);
  return text.slice(0, index) + replacement + text.slice(index + 1);
}

describe.each(["cavage", "rfc9421"])("under %s", async (spec) => {
  const message = await signed({ ...post, body: new TextEncoder().encode(post.body) }, { spec });
  const options = { key: (id) => (id === keyId ? rsa.publicKey : undefined) };
  const holds = async (candidate) => (await verifyMessage(candidate, options)).verified;

  test("the untouched message verifies", async () => expect(await holds(message)).toBe(true));

  test("changing any bit of the body fails", () =>
    check(
      fc.asyncProperty(fc.nat(message.body.length - 1), fc.nat(7), async (index, bit) => {
        return !(await holds({ ...message, body: message.body.with(index, message.body[index] ^ (1 << bit)) }));
      }),
    ));

  test("changing the method, the path or any covered header fails", () => {
    const names = Object.keys(message.headers).filter((name) => name !== "signature");
    const request = { ...message, url: "/inbox?page=1" };
    return check(
      fc.asyncProperty(
        fc.constantFrom("method", "url", ...names),
        fc.nat(),
        letter,
        async (name, position, replacement) => {
          const value = changed(request[name] ?? request.headers[name], position, replacement);
          return !(await holds(
            name in request ? { ...request, [name]: value } : withHeaders(request, { [name]: value }),
          ));
        },
      ),
      400,
    );
  });

  test("any text in any signature header gives a result, never an exception", () => {
    const pieces = fc.constantFrom(
      ...'"\\,;=():@%?*- \t',
      "sig1",
      "keyId",
      "keyid",
      "created",
      "1.5",
      "@query-param",
      "name",
    );
    const text = fc.oneof(fc.string({ unit: "binary" }), fc.string({ unit: pieces, maxLength: 20 }));
    const names = fc.constantFrom(...Object.keys(message.headers));
    return check(
      fc.asyncProperty(names, text, fc.nat(), fc.boolean(), async (name, noise, position, whole) => {
        const value = message.headers[name];
        const at = position % value.length;
        const header = whole ? noise : value.slice(0, at) + noise + value.slice(at);
        const result = await verifyMessage(withHeaders(message, { [name]: header }), options);
        expect(result.verified || result.code).toBeTruthy();
      }),
      800,
    );
  });

  test("a header past the limit is refused unread", async () => {
    const result = await verifyMessage(withHeaders(message, { signature: 'a="'.repeat(1_000_000) }), options);
    expect(result).toMatchObject({ code: "malformed-signature", message: expect.stringContaining("longer than 8192") });
  });
});

test("the quick reader of Signature-Input agrees with the general one whenever it answers", async () => {
  const names = fc.array(fc.constantFrom('"@method"', '"date"', '"x-1"', '"a";sf', '"A"', ""), { maxLength: 3 });
  const value = fc.oneof(
    fc.integer({ min: -1 }),
    fc.constantFrom("01", "1.5", "?1"),
    fc.string().map((text) => `"${text}"`),
  );
  const parameters = fc.array(fc.tuple(fc.constantFrom("created", "keyid", "a-b", "tag"), value), { maxLength: 3 });
  let answered = 0;
  await check(
    fc.property(names, parameters, (list, pairs) => {
      const header = `sig1=(${list.join(" ")})${pairs.map((pair) => `;${pair.join("=")}`).join("")}`;
      const quick = readPlainInput(header);
      if (quick === undefined) return;
      answered++;
      const general = parseDictionary(header).get("sig1");
      expect(quick).toEqual({ label: "sig1", list: general, text: serializeInnerList(general) });
    }),
    1000,
  );
  expect(answered).toBeGreaterThan(50);
});

describe("a proof", async () => {
  const signer = new ProofSigner(ed25519.privateKey);
  const verifier = new ProofVerifier(ed25519.publicKey);
  const settings = {
    id: "urn:proof",
    expires: "2999-01-01T00:00:00Z",
    domain: "a.example",
    challenge: "c",
    nonce: "n",
  };
  const secured = await signer.sign(activity, { verificationMethod: keyId, ...settings });

  test("fails when any character of the document or of a proof option changes", async () => {
    const text = JSON.stringify(secured);
    expect((await verifier.verify(text)).verified).toBe(true);
    await check(
      fc.asyncProperty(fc.nat(), letter, async (position, replacement) => {
        return !(await verifier.verify(changed(text, position, replacement))).verified;
      }),
      600,
    );
  });

  test("fails when any option is removed or added", async () => {
    for (const name of [...Object.keys(secured.proof).filter((key) => key !== "@context"), "added"]) {
      const proof = { ...secured.proof, [name]: name in secured.proof ? undefined : "x" };
      expect((await verifier.verify({ ...secured, proof })).verified, name).toBe(false);
    }
  });

  test("holds for any JSON after a trip over the wire", () =>
    check(
      fc.asyncProperty(fc.jsonValue({ stringUnit: "grapheme" }), async (value) => {
        const wire = JSON.stringify(await signer.sign({ value }, { verificationMethod: keyId }));
        expect(JSON.stringify((await verifier.verify(wire)).verifiedDocument)).toBe(JSON.stringify({ value }));
      }),
      60,
    ));
});
