import fc from "fast-check";
import { expect } from "vitest";
import { DIMENSIONS, MANNERS, sizesOf } from "../../bench/stalls/dimensions.js";
import { openScene } from "../../bench/stalls/scene.js";

/**
 * Grows a request in each dimension, by seeded factors, until it passes the limit on bodies. Each must be accepted or get
 * a coded refusal, at an inbox and at an outbox, and the pages must be served afterwards.
 */
export async function growEachDimension(seed, { bodyBytes, factors, create = undefined }) {
  const random = fc.sample(fc.double({ ...factors, noNaN: true }), { seed, numRuns: 1000, unbiased: true });
  const scene = await openScene({ limits: { bodyBytes } }, create);
  const { server, account, errors } = scene;
  const codes = new Set();
  async function check(what, request, accepted) {
    const response = await server.fetch(request);
    const text = await response.text();
    if (accepted.includes(response.status)) return expect(text.length, what).toBeLessThan(4 * 2 ** 20);
    expect([response.status < 500, JSON.parse(text).code, errors], what).toEqual([
      true,
      expect.stringMatching(/^[a-z-]+$/),
      [],
    ]);
    codes.add(JSON.parse(text).code);
  }
  for (const [dimension, grow] of Object.entries(DIMENSIONS)) {
    const sizes = sizesOf(dimension, scene.cast(), bodyBytes, () => random.pop());
    for (const size of [...sizes, Math.ceil(sizes.at(-1) * 1.3)]) {
      const what = `${size} of ${dimension}`;
      for (const manner of Object.keys(MANNERS)) {
        await check(`${what}, ${manner}`, await scene.grown(dimension, size, manner), manner === "signed" ? [202] : []);
      }
      const own = grow({ ...scene.cast(), actor: account.id }, size);
      await check(
        `${what}, from a client`,
        scene.post(own, account.outbox, { authorization: `Bearer ${account.token}` }),
        [201],
      );
      for (const box of [account.inbox, account.outbox]) {
        expect((await server.fetch(scene.get(`${box}?page=first`))).status, `a page after ${what}`).toBe(200);
      }
    }
  }
  await server.stop();
  expect([...codes]).toEqual(
    expect.arrayContaining(["body-too-large", "missing-signature", "too-deep", "too-many-objects"]),
  );
}
