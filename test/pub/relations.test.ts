import fc from "fast-check";
import { Block, Follow, Like, Update } from "fedloom";
import { describe, expect, test } from "vitest";
import { createWorld, PUBLIC } from "./world.js";

const at = (second) => new Date(Date.UTC(2026, 0, 1, 0, 0, second)).toISOString();
const bare = ({ "@context": _, ...json }) => json;

/** A world in which carol can begin and end one kind of relation, and `holds` says how often it counts. */
async function relate(type, options) {
  const world = await createWorld(options);
  const { server, alice, carol } = world;
  const object = ["Follow", "Block"].includes(type) ? alice.id : (await alice.note()).id;
  const [owner, collection] = {
    Follow: [alice.id, "followers"],
    Block: [carol.id, "blocks"],
    Like: [object, "likes"],
    Announce: [object, "shares"],
  }[type];
  return {
    ...world,
    object,
    act: (json) => carol.activity(type, object, json),
    undo: (activity, json) => carol.activity("Undo", bare(activity), json),
    holds: () => server.count(owner, collection),
    async deliver(...activities) {
      for (const activity of activities) {
        world.clock.advance(1000);
        await carol.send(alice, activity);
      }
      return server.count(owner, collection);
    },
  };
}

describe.each(["Follow", "Like", "Announce", "Block"])("%s is a state between one actor and one thing", (type) => {
  test("it counts once under any ids, and only the Undo of the latest ends it", async () => {
    const { act, undo, deliver } = await relate(type);
    const [older, newer] = [act(), act()];
    expect(await deliver(older, newer)).toBe(1);
    expect(await deliver(undo(older))).toBe(1);
    expect(await deliver(undo(newer))).toBe(0);
    expect(await deliver(older)).toBe(0);
  });

  test("the same bytes after an Undo are a new act, and so are the same bytes of the Undo", async () => {
    const { act, undo, deliver } = await relate(type);
    const activity = act();
    const reverse = undo(activity);
    for (let round = 0; round < 2; round++) {
      expect(await deliver(activity, activity)).toBe(1);
      expect(await deliver(reverse, reverse)).toBe(0);
    }
  });

  test("one that gives its time is new only with a later time, whatever the order of arrival", async () => {
    const { act, undo, deliver } = await relate(type);
    const first = act({ published: at(1) });
    const [firstUndo, second] = [undo(first, { published: at(2) }), { ...first, published: at(3) }];
    expect(await deliver(first, firstUndo, first)).toBe(0);
    expect(await deliver(second, firstUndo, undo(first, { published: at(2) }))).toBe(1);
    expect(await deliver(undo(second, { published: at(6) }), act({ published: at(5) }))).toBe(0);
  });
});

describe("what only looks like a new act", () => {
  test("a relayed copy and a replayed request revive nothing", async () => {
    const { server, alice, carol, remote, documents, act, undo, deliver, holds } = await relate("Like");
    const like = await carol.prove(act());
    await deliver(like);
    const captured = await carol.request(alice, like);
    expect(await deliver(undo(like))).toBe(0);
    await remote("relay").send(alice, like);
    const { proof: _, ...unproven } = like;
    documents.set(like.id, unproven);
    await remote("club", { type: "Group" }).send(alice, "Announce", unproven);
    await remote("relay").send(alice, unproven);
    expect([(await server.fetch(captured)).status, await holds()]).toEqual([202, 0]);
  });

  test("an id with a time stamp of its own is never a second act, and puts acts in order", async () => {
    const { carol, act, undo, deliver } = await relate("Like");
    const like = act();
    const reverse = undo(like, { id: `${carol.id}#undo/1797727727352` });
    expect(await deliver(like, reverse, like, reverse)).toBe(1);
    const [older, newer] = [1, 2].map((n) => act({ id: `${carol.id}/d/179772780${n}.121804/Like` }));
    expect(await deliver(newer, older, undo(older))).toBe(1);
    expect(await deliver(undo(newer), newer)).toBe(0);
  });

  test("an activity that its Undo overtook stays undone for as long as it may be retried", async () => {
    const { clock, act, undo, deliver } = await relate("Like");
    const like = act();
    expect(await deliver(undo(like), like, like)).toBe(0);
    clock.advance(72 * 3_600_000);
    expect(await deliver(like)).toBe(1);
  });
});

test("a second Follow under the first one's id is answered, and reaches the callback", async () => {
  const { server, act, undo, deliver, delivered } = await relate("Follow");
  const [follow, seen] = [act(), []];
  server.inbox.on(Follow, ({ id }, { accounts }) => seen.push([id, accounts.length]));
  await deliver(follow, follow, undo(follow), follow);
  expect((await delivered()).map(({ json }) => [json.type, json.object.id])).toEqual(
    Array(2).fill(["Accept", follow.id]),
  );
  expect(seen).toEqual(Array(2).fill([follow.id, 1]));
});

test("a Follow that comes again long after any retry would is answered again", async () => {
  const { clock, act, deliver, delivered } = await relate("Follow");
  const follow = act();
  const answers = [];
  for (const hours of [0, 24, 48]) {
    clock.advance(hours * 3_600_000);
    expect(await deliver(follow)).toBe(1);
    answers.push((await delivered()).length);
  }
  expect(answers).toEqual([1, 0, 1]);
});

test("one id may stand for likes of several posts, and its Undo ends the one that it embeds", async () => {
  const { server, alice, act, undo, deliver } = await relate("Like");
  const other = (await alice.note()).id;
  const like = act();
  expect([await deliver(like, { ...like, object: other }), await server.count(other, "likes")]).toEqual([1, 1]);
  expect([await deliver(undo({ ...like, object: other })), await server.count(other, "likes")]).toEqual([1, 0]);
});

test("an account's own second like replaces its first", async () => {
  const { server, alice, bob, items } = await createWorld();
  const { id } = await alice.note();
  await server.send(bob, Like.create({ object: id }));
  const latest = await server.send(bob, Like.create({ object: id }));
  expect(await items(id, "likes")).toEqual([latest.id]);
  await bob.publish({ type: "Undo", object: latest.id });
  expect([await items(id, "likes"), await items(bob, "liked")]).toEqual([[], []]);
});

test("a Dislike withdraws a Like, each time that the vote changes, unless it is older", async () => {
  const { carol, object, act, deliver } = await relate("Like");
  const [like, dislike] = [act(), carol.activity("Dislike", object)];
  const counts = [];
  for (const vote of [like, dislike, like, dislike]) counts.push(await deliver(vote));
  expect(counts).toEqual([1, 0, 1, 0]);
  expect(await deliver(act({ published: at(2) }), carol.activity("Dislike", object, { published: at(1) }))).toBe(1);
});

test("a Block with a target is a community's ban, and parts nobody", async () => {
  const { server, alice, carol, follow, items, delivered } = await createWorld();
  await carol.send(alice, "Follow", alice.id);
  await follow(alice, carol);
  await carol.send(alice, "Block", alice.id, { target: "https://carol.example/c/bikes" });
  await server.send(alice, Block.create({ object: carol.id, target: alice.id, to: carol.id }));
  expect((await delivered()).map(({ json }) => json.type)).toEqual(["Block"]);
  expect([await items(alice, "followers"), await items(alice, "following")]).toEqual([[carol.id], [carol.id]]);
  expect([await items(alice, "blocks"), await items(carol.id, "blocks")]).toEqual([[], []]);
});

test("a block stays secret, but the other server hears that each follow and request is over", async () => {
  const { server, alice, bob, carol, remote, follow, delivered } = await createWorld();
  const dave = remote("dave");
  await carol.send(alice, "Follow", alice.id);
  const latest = await carol.send(alice, "Follow", alice.id);
  await follow(alice, carol);
  const request = await alice.publish({ type: "Follow", object: dave.id });
  await bob.publish({ type: "Follow", object: alice.id });
  await delivered();
  const before = await server.count(bob, "inbox");
  for (const { id } of [carol, dave, bob, remote("stranger")]) await alice.publish({ type: "Block", object: id });
  const told = (await delivered()).map(({ inbox, json }) => [inbox, json.type, json.object.type, json.object.id]);
  expect(told.sort()).toEqual([
    [carol.inbox, "Reject", "Follow", latest.id],
    [carol.inbox, "Undo", "Follow", expect.stringContaining(alice.id)],
    [dave.inbox, "Undo", "Follow", request.id],
  ]);
  expect(await server.count(bob, "inbox")).toBe(before);
});

describe("objects", () => {
  test("edits that share an id each take effect once, and an older one does not", async () => {
    const { server, alice, carol, remote } = await createWorld();
    const seen = [];
    server.inbox.on(Update, ({ object }) => seen.push(object[0].content));
    const { object } = await carol.send(alice, carol.create());
    const edit = (json) => carol.activity("Update", { ...object, ...json }, { id: `${object.id}#update` });
    const [one, two] = [edit({ content: "One" }), edit({ content: "Two" })];
    for (const update of [one, one, two, one]) await carol.send(alice, update);
    await remote("relay").send(alice, await carol.prove(two));
    const [three, four] = [3, 4].map((n) => edit({ content: `At ${n}`, updated: at(n) }));
    for (const update of [three, four, three, four]) await carol.send(alice, update);
    expect(seen).toEqual(["One", "Two", "One", "At 3", "At 4"]);
    expect((await server.get(object.id)).content).toBe("At 4");
  });

  test.each(["the same Create", "a new Create", "an Update"])(
    "one that is served again is back with %s",
    async (way) => {
      const { server, alice, carol, documents, items } = await createWorld();
      const parent = await alice.note();
      const create = await carol.send(alice, carol.create({ inReplyTo: parent.id }));
      const { id } = create.object;
      const deletion = await carol.send(alice, "Delete", id);
      const again =
        way === "the same Create" ? create : carol.activity(way.split(" ")[way === "an Update" ? 1 : 2], create.object);
      await carol.send(alice, again);
      expect((await server.get(id)).type).toBe("Tombstone");

      documents.set(id, { ...create.object, content: "Final" });
      await carol.send(alice, again);
      await carol.send(alice, deletion);
      expect([(await server.get(id)).content, await items(parent.id, "replies")]).toEqual(["Final", [id]]);
      documents.delete(id);
      await carol.send(alice, deletion);
      expect([(await server.get(id)).type, await items(parent.id, "replies")]).toEqual(["Tombstone", []]);
    },
  );
});

test("repeating and reordering deliveries leaves the state that the sender meant", async () => {
  const { server, clock, alice, remote, shared } = await createWorld();
  const post = (await alice.note()).id;
  const relay = remote("relay");
  let serial = 0;

  const history = fc.record({
    steps: fc.array(fc.constantFrom("Follow", "Like", "Announce", "Dislike", "Update"), { minLength: 1, maxLength: 8 }),
    reusesIds: fc.boolean(),
    // Without times in its activities, a sender must deliver in order, and can only repeat its latest.
    givesTimes: fc.boolean(),
    fates: fc.infiniteStream(
      fc.record({ delay: fc.nat(6), retryAfter: fc.option(fc.nat(9)), isRelayed: fc.boolean() }),
    ),
  });

  async function run({ steps, reusesIds, givesTimes, fates }) {
    const sender = remote(`sender${++serial}`);
    const note = sender.note({ content: "0" });
    await sender.send(shared, "Create", note, { to: [PUBLIC] });
    const counts = () =>
      Promise.all([server.count(alice, "followers"), server.count(post, "likes"), server.count(post, "shares")]);
    const before = await counts();
    const inForce = new Map();
    let content = "0";
    const sent = steps.map((type, index) => {
      const time = givesTimes ? at(index + 1) : undefined;
      const make = (kind, object, name) =>
        sender.activity(kind, object, { published: time, ...(reusesIds && { id: `${sender.id}#${name}` }) });
      if (type === "Update") {
        content = String(index + 1);
        return make(type, { ...note, content, updated: time }, "edit");
      }
      const begun = inForce.get(type);
      inForce.delete(type === "Dislike" ? "Like" : type);
      if (begun) return make("Undo", bare(begun), `undo-${type}`);
      const activity = make(type, type === "Follow" ? alice.id : post, type);
      if (type !== "Dislike") inForce.set(type, activity);
      return activity;
    });

    const queue = sent.flatMap((activity, index) => {
      const { delay, retryAfter, isRelayed } = fates.next().value;
      const due = givesTimes ? index + delay : index;
      const repeatDue = givesTimes || isRelayed ? due + retryAfter + 0.5 : due + 0.25;
      return [{ activity, due }, ...(retryAfter === null ? [] : [{ activity, due: repeatDue, isRelayed }])];
    });
    for (const { activity, isRelayed } of queue.sort((one, other) => one.due - other.due)) {
      clock.advance(1000);
      if (isRelayed) await relay.send(shared, await sender.prove(JSON.parse(JSON.stringify(activity))));
      else await sender.send(shared, activity);
    }
    const gained = (await counts()).map((count, index) => count - before[index]);
    expect(gained).toEqual(["Follow", "Like", "Announce"].map((type) => Number(inForce.has(type))));
    expect((await server.get(note.id)).content).toBe(content);
  }
  await fc.assert(fc.asyncProperty(history, run), { seed: 16, numRuns: Number(process.env.RELATION_RUNS ?? 25) });
});
