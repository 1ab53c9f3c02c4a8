// What the remote actors send has the shape of Mastodon's serialisers, unless a test names another server. What is
// expected of ours is what Mastodon's and GoToSocial's handlers read.
import { Add, Emoji, Follow, Group, Image, Move, Note, Question, Update } from "fedloom";
import { ProofVerifier } from "fedloom/signatures";
import { describe, expect, test } from "vitest";
import { ed25519 } from "../pub/world.js";
import { AS, createWorld, expectRefusal, HOME, idsIn, PUBLIC } from "./world.js";

const HOUR = 3_600_000;
const QUOTES = {
  "@context": [
    AS,
    {
      gts: "https://gotosocial.org/ns#",
      QuoteRequest: "https://w3id.org/fep/044f#QuoteRequest",
      QuoteAuthorization: "https://w3id.org/fep/044f#QuoteAuthorization",
      quote: { "@id": "https://w3id.org/fep/044f#quote", "@type": "@id" },
      quoteAuthorization: { "@id": "https://w3id.org/fep/044f#quoteAuthorization", "@type": "@id" },
      interactingObject: { "@id": "gts:interactingObject", "@type": "@id" },
      interactionTarget: { "@id": "gts:interactionTarget", "@type": "@id" },
    },
  ],
};

/** A world in which fan follows alice, and `sent` gives the JSON that has gone to an actor or a server since. */
async function withFollower(options) {
  const world = await createWorld(options);
  const fan = world.remote("fan");
  await fan.send(world.alice, "Follow", world.alice.id);
  await world.delivered();
  const waiting = [];
  async function sent({ id }) {
    waiting.push(...(await world.delivered()));
    const own = waiting.filter(({ inbox }) => new URL(inbox).origin === new URL(id).origin);
    for (const each of own) waiting.splice(waiting.indexOf(each), 1);
    return own.map(({ json }) => json);
  }
  return { ...world, fan, sent };
}

describe("polls", () => {
  let serial = 0;
  const ballot = (voter, poll, name) => {
    const [id, to] = [`${voter.id}#votes/${++serial}`, poll.attributedTo[0]];
    const object = { id, type: "Note", name, attributedTo: voter.id, inReplyTo: poll.id, to };
    return voter.activity("Create", object, { id: `${id}/activity`, to });
  };
  const totals = ({ oneOf, anyOf, votersCount }) => [
    (anyOf ?? oneOf).map(({ replies }) => replies.totalItems),
    votersCount,
  ];

  test("each actor counts once, voters and followers hear the totals, and the poll closes on time", async () => {
    const { instance, alice, bob, carol, fan, remote, sent, clock, get } = await withFollower();
    const endTime = new Date(clock.now() + HOUR);
    const poll = await instance.post(alice, { text: "Which?", poll: { options: ["Tea", "Coffee"], endTime } });
    const option = (name) => ({ type: "Note", name, replies: { type: "Collection", totalItems: 0 } });
    expect(await sent(fan)).toMatchObject([
      {
        type: "Create",
        object: { type: "Question", oneOf: [option("Tea"), option("Coffee")], endTime: endTime.toISOString() },
      },
    ]);

    for (const name of ["Milk", "Tea", "Tea", "Coffee"]) await carol.send(alice, ballot(carol, poll, name));
    await instance.vote(bob, poll, "Tea");
    expect(totals((await get(poll.id)).json)).toEqual([[2, 0], 2]);
    for (const actor of [fan, carol]) {
      expect((await sent(actor)).map(({ type, object }) => [type, totals(object)])).toEqual([["Update", [[2, 0], 2]]]);
    }
    expect([
      idsIn(await instance.timeline(alice)),
      (await instance.thread(poll, { reader: alice })).descendants,
    ]).toEqual([[poll.id], []]);

    clock.advance(HOUR);
    const late = remote("late");
    await expectRefusal(late.post(alice, ballot(late, poll, "Coffee")), 409, "poll-closed");
    const [closing] = await sent(fan);
    expect([closing.object.closed, totals(closing.object)]).toEqual([endTime.toISOString(), [[2, 0], 2]]);
  });

  test("several choices come one by one, or together as from GoToSocial, and new options start afresh", async () => {
    const { instance, alice, carol, fan } = await withFollower();
    const poll = await instance.post(alice, { text: "Any?", poll: { options: ["a", "b", "c"], multiple: true } });
    for (const name of ["a", "b", "a"]) await carol.send(alice, ballot(carol, poll, name));
    await fan.send(alice, fan.create({ name: "a", content: "A reply with a title is no vote.", inReplyTo: poll.id }));
    const together = ["b", "c"].map((name) => ballot(fan, poll, name).object);
    await fan.send(alice, "Create", together, { to: alice.id });
    expect(totals(await instance.get(poll.id))).toEqual([[1, 2, 1], 2]);
    await instance.send(alice, Update.create({ object: { ...poll, content: "Edited from an old copy" } }));
    expect(totals(await instance.get(poll.id))).toEqual([[1, 2, 1], 2]);
    await instance.send(alice, Update.create({ object: { ...poll, anyOf: poll.anyOf.slice(1) } }));
    await carol.send(alice, ballot(carol, poll, "b"));
    expect(totals(await instance.closePoll(poll))).toEqual([[1, 0], 1]);
    await expectRefusal(fan.post(alice, ballot(fan, poll, "b")), 409, "poll-closed");
  });

  test("an outsider's vote in a private poll is not counted, nor is one in a Question that was only sent", async () => {
    const { instance, alice, carol, fan } = await withFollower();
    const poll = await instance.post(alice, { text: "?", visibility: "followers", poll: { options: ["a", "b"] } });
    const [own] = (await instance.send(alice, Question.create({ oneOf: poll.oneOf, votersCount: 0, to: PUBLIC })))
      .object;
    for (const voter of [carol, fan]) for (const each of [poll, own]) await voter.send(alice, ballot(voter, each, "a"));
    expect([totals(await instance.get(poll.id)), totals(await instance.get(own.id))]).toEqual([
      [[1, 0], 1],
      [[0, 0], 0],
    ]);
  });

  test("a vote in another server's poll goes to its author alone, and a bad one goes nowhere", async () => {
    const { instance, alice, bob, carol, fan, documents, sent, clock } = await withFollower();
    const anyOf = ["a", "b"].map((name) => ({ type: "Note", name }));
    const poll = carol.note({ type: "Question", anyOf, endTime: new Date(clock.now() + HOUR) });
    documents.set(poll.id, poll);
    await expect(instance.vote(alice, poll.id, "c")).rejects.toMatchObject({ code: "invalid-choice" });
    await instance.vote(alice, poll.id, ["a", "b"]);
    await expect(instance.vote(alice, poll.id, "a")).rejects.toMatchObject({ code: "already-voted" });
    clock.advance(HOUR);
    await expect(instance.vote(bob, poll.id, "a")).rejects.toMatchObject({ code: "poll-closed" });
    const votes = (await sent(carol))
      .map(({ object }) => object)
      .sort((one, other) => one.name.localeCompare(other.name));
    expect(votes).toMatchObject(
      ["a", "b"].map((name) => ({ type: "Note", name, inReplyTo: poll.id, attributedTo: alice.id, to: [carol.id] })),
    );
    expect([votes[0].content, votes[0].cc, await sent(fan)]).toEqual([undefined, undefined, []]);
  });
});

describe("quotes", () => {
  function requestOf(actor, quoted) {
    const instrument = actor.note({ quote: quoted.id });
    return actor.activity("QuoteRequest", quoted.id, { ...QUOTES, instrument });
  }

  test("a request is answered with a stamp that third parties can fetch, until it is revoked", async () => {
    const { instance, alice, carol, fan, sent, get } = await withFollower();
    const note = await instance.post(alice, { text: "Quote me" });
    expect([(await sent(fan))[0].object.interactionPolicy.canQuote.automaticApproval].flat()).toEqual([PUBLIC]);
    const request = await carol.send(alice, requestOf(carol, note));
    const quoting = request.instrument;
    const [accept] = await sent(carol);
    expect(accept).toMatchObject({ type: "Accept", actor: alice.id, object: { id: request.id, type: "QuoteRequest" } });
    expect((await get(accept.result)).json).toMatchObject({
      type: "QuoteAuthorization",
      attributedTo: alice.id,
      interactingObject: quoting.id,
      interactionTarget: note.id,
    });
    await carol.send(alice, "Create", quoting, QUOTES);
    expect((await instance.quotedIn(quoting.id))?.id).toBe(note.id);

    await instance.revokeQuote(note, quoting.id);
    for (const actor of [carol, fan])
      expect(await sent(actor)).toMatchObject([{ type: "Delete", object: { id: accept.result } }]);
    expect([(await get(accept.result)).status, await instance.quotedIn(quoting.id)]).toEqual([410, undefined]);
    await carol.send(alice, { ...request, id: carol.newId() });
    expect(await sent(carol)).toMatchObject([{ type: "Reject" }]);
  });

  test("the post's policy decides, or leaves the answer to the application", async () => {
    const { instance, alice, carol, fan, sent } = await withFollower();
    async function answers(input) {
      const note = await instance.post(alice, { text: "Hm", ...input });
      await sent(fan);
      const types = [];
      for (const actor of [fan, carol]) {
        await actor.send(alice, requestOf(actor, note));
        types.push((await sent(actor))[0]?.type);
      }
      return types;
    }
    expect(await answers({ quotableBy: "followers" })).toEqual(["Accept", "Reject"]);
    expect(await answers({ quotableBy: "nobody" })).toEqual(["Reject", "Reject"]);
    expect(await answers({ visibility: "followers" })).toEqual(["Reject", "Reject"]);
    expect(await answers({ quotableBy: "approval" })).toEqual([undefined, undefined]);
    const [{ item: waiting }] = await instance.entries(alice, "inbox", { limit: 1 });
    await instance.answerQuote(waiting, "accept");
    expect(await sent(carol)).toMatchObject([{ type: "Accept" }]);
    const anothers = { ...requestOf(carol, await instance.post(alice, { text: "Hm" })), instrument: fan.newId() };
    await expectRefusal(carol.post(alice, anothers), 400, "invalid-quote");
  });

  test("a quote asks its author, gains the stamp, and loses the quote when that is deleted or refused", async () => {
    const { instance, alice, carol, fan, documents, sent } = await withFollower();
    const quoted = carol.note();
    documents.set(quoted.id, quoted);
    async function quote() {
      const post = await instance.post(alice, { text: "Look", quote: quoted.id });
      expect(await sent(fan)).toMatchObject([
        { object: { quote: quoted.id, content: expect.stringContaining("quote-inline") } },
      ]);
      return [post, (await sent(carol)).find(({ type }) => type === "QuoteRequest")];
    }
    const [post, request] = await quote();
    expect(request).toMatchObject({ object: quoted.id, instrument: { id: post.id, quote: quoted.id } });
    const stamp = carol.newId();
    await fan.post(alice, fan.activity("Accept", request.id, { result: fan.newId() }));
    expect(await instance.quotedIn(post)).toBeUndefined();
    await carol.send(alice, "Accept", { ...request, instrument: post.id }, { ...QUOTES, result: stamp });
    expect(await sent(fan)).toMatchObject([{ type: "Update", object: { id: post.id, quoteAuthorization: stamp } }]);
    expect((await instance.quotedIn(post))?.id).toBe(quoted.id);

    const deletion = await carol.send(
      alice,
      "Delete",
      { id: stamp, type: "QuoteAuthorization" },
      { ...QUOTES, to: [PUBLIC] },
    );
    const passedOn = await sent(fan);
    expect(passedOn).toContainEqual(deletion);
    expect(passedOn.find(({ type }) => type === "Update").object).not.toHaveProperty("quote");

    await sent(carol);
    const [refused, second] = await quote();
    await carol.send(alice, "Reject", second.id);
    expect(await instance.get(refused.id)).not.toHaveProperty("quote");
  });

  test("a local quote is approved at once, and a third party's only with a stamp that names it", async () => {
    const { instance, alice, bob, carol, fan, documents } = await withFollower();
    const note = await instance.post(bob, { text: "a" });
    const local = await instance.post(alice, { text: "b", quote: note });
    expect([typeof local.quoteAuthorization, (await instance.quotedIn(local))?.id]).toEqual(["string", note.id]);
    const direct = await instance.post(bob, { text: "@alice c", visibility: "direct" });
    await expect(instance.post(alice, { quote: direct })).rejects.toMatchObject({ code: "cannot-quote" });

    const [quoted, stamp] = [carol.note(), carol.newId()];
    const [approved, borrowed] = [1, 2].map(() => fan.note({ quote: quoted.id, quoteAuthorization: stamp }));
    const parties = { attributedTo: carol.id, interactingObject: approved.id, interactionTarget: quoted.id };
    documents.set(quoted.id, quoted).set(stamp, { ...QUOTES, id: stamp, type: "QuoteAuthorization", ...parties });
    for (const each of [approved, borrowed]) await fan.send(alice, "Create", each, QUOTES);
    expect([(await instance.quotedIn(approved.id))?.id, await instance.quotedIn(borrowed.id)]).toEqual([
      quoted.id,
      undefined,
    ]);
    await carol.send(alice, "Delete", stamp);
    expect(await instance.quotedIn(approved.id)).toBeUndefined();
  });
});

describe("emoji reactions", () => {
  const LITEPUB = {
    "@context": [AS, { EmojiReact: "http://litepub.social/ns#EmojiReact", Emoji: "http://joinmastodon.org/ns#Emoji" }],
  };

  test("Pleroma's and Misskey's are counted once for each actor and emoji, and go with their Undo or their actor", async () => {
    const { instance, alice, carol, fan, idsAt, get } = await withFollower();
    const note = await instance.post(alice, { text: "a" });
    const react = (actor, content, rest) =>
      actor.send(alice, "EmojiReact", note.id, { ...LITEPUB, content, to: PUBLIC, ...rest });
    const icon = "https://carol.example/cat.png";
    const cat = await react(carol, ":cat:", {
      tag: [{ type: "Emoji", name: ":cat:", icon: { type: "Image", url: icon } }],
    });
    const [older, newer] = [await react(carol, "❤"), await react(carol, "❤️")];
    await react(carol, "<b>no emoji</b>");
    await fan.send(alice, "Like", note.id, { content: "❤", _misskey_reaction: "❤" });
    await carol.send(alice, "Undo", older.id);
    expect(await instance.reactions(note)).toEqual([
      { emoji: "❤️", count: 2 },
      { emoji: ":cat:", count: 1, icon },
    ]);
    expect(await idsAt((await get(note.id)).json.emojiReactions)).toEqual([newer.id, cat.id]);
    for (const { id } of [cat, newer]) await carol.send(alice, "Undo", id);
    expect(await instance.reactions(note)).toEqual([{ emoji: "❤️", count: 1 }]);
    await fan.send(alice, "Delete", fan.id);
    await instance.drain();
    expect(await instance.reactions(note)).toEqual([]);
  });

  test("ours go to the author, with the picture of a custom one", async () => {
    const { instance, alice, carol, documents, sent } = await withFollower();
    const note = carol.note();
    documents.set(note.id, note);
    const cat = Emoji.create({ name: ":cat:", icon: Image.create({ url: `${HOME}/cat.png` }) });
    for (const emoji of ["🔥", "🔥", cat]) await instance.react(alice, note.id, emoji);
    for (const bad of ["ab", "🔥🔥", ":cat:"])
      await expect(instance.react(alice, note.id, bad)).rejects.toMatchObject({ code: "invalid-emoji" });
    await instance.unreact(alice, note.id, "🔥");
    expect(await sent(carol)).toMatchObject([
      { type: "EmojiReact", object: note.id, content: "🔥" },
      {
        type: "EmojiReact",
        content: ":cat:",
        tag: [{ type: "Emoji", name: ":cat:", icon: { url: `${HOME}/cat.png` } }],
      },
      { type: "Undo", object: { type: "EmojiReact", content: "🔥" } },
    ]);
    expect(await instance.reactions(note.id)).toMatchObject([{ emoji: ":cat:", count: 1 }]);
  });
});

describe("pinned posts", () => {
  test("ours are told to followers, and served without pages, as GoToSocial needs", async () => {
    const { instance, alice, bob, fan, sent, get } = await withFollower();
    const [open, closed, direct] = await Promise.all(
      ["public", "followers", "direct"].map((visibility) => instance.post(alice, { text: "@bob", visibility })),
    );
    await sent(fan);
    const { featured } = (await get(alice.id)).json;
    await instance.pin(alice, open);
    await instance.send(alice, Add.create({ object: closed.id, target: featured }));
    await expect(instance.pin(alice, direct)).rejects.toMatchObject({ code: "cannot-pin" });
    await expect(instance.pin(bob, open)).rejects.toMatchObject({ code: "cannot-pin" });
    expect((await sent(fan)).map(({ type, object, target }) => [type, object, target]).sort()).toEqual(
      [open, closed].map(({ id }) => ["Add", id, featured]).sort(),
    );
    expect((await get(featured)).json).toMatchObject({
      type: "OrderedCollection",
      totalItems: 1,
      orderedItems: [open.id],
    });
    expect((await fan.get(featured)).json.orderedItems).toEqual([closed.id, open.id]);
    await instance.unpin(alice, open);
    expect(await sent(fan)).toMatchObject([{ type: "Remove", object: open.id, target: featured }]);
    expect([await instance.pinned(alice), await instance.pinned(alice, { reader: fan.id })]).toMatchObject([
      [],
      [{ id: closed.id }],
    ]);
  });

  test("Mastodon's come without an id and are fetched, and GoToSocial's are read on request", async () => {
    const { instance, alice, carol, remote, documents } = await withFollower();
    const dan = remote("dan", { featured: "https://dan.example/featured" });
    const [note, anothers] = [dan.note(), carol.note()];
    documents.set(note.id, note).set(anothers.id, anothers);
    const change = (type, object, target = dan.featured) => dan.send(alice, type, object, { id: undefined, target });
    const pins = async (options) => idsIn({ items: await instance.pinned(dan.id, options) });
    await change("Add", note.id, "https://dan.example/other");
    await change("Add", anothers.id);
    expect(await pins()).toEqual([]);
    for (const [type, expected] of [
      ["Add", [note.id]],
      ["Remove", []],
      ["Add", [note.id]],
      ["Remove", []],
    ]) {
      await change(type, note.id);
      expect(await pins()).toEqual(expected);
    }
    documents.set(dan.featured, { id: dan.featured, type: "OrderedCollection", orderedItems: [anothers.id, note.id] });
    expect(await pins({ fetches: 3 })).toEqual([note.id]);
  });
});

describe("moves", () => {
  const moveOf = (actor, target) => actor.activity("Move", actor.id, { target });

  test("local followers follow an actor to the one that names it, and not before", async () => {
    const { alice, bob, carol, remote, follow, sent, items, shared } = await withFollower();
    for (const account of [alice, bob]) await follow(account, carol);
    const next = remote("next");
    await expectRefusal(carol.post(shared, moveOf(carol, next.id)), 403, "missing-alias");
    expect([await sent(next), await items(alice, "following")]).toEqual([[], [carol.id]]);
    next.document.alsoKnownAs = [carol.id];
    await carol.send(shared, moveOf(carol, next.id));
    expect((await sent(next)).map(({ type, actor }) => [type, actor]).sort()).toEqual([
      ["Follow", alice.id],
      ["Follow", bob.id],
    ]);
    expect(await sent(carol)).toMatchObject([1, 2].map(() => ({ type: "Undo", object: { type: "Follow" } })));
    expect(await items(alice, "following")).toEqual([]);
  });

  test("an account moves only to an actor that names it, and takes its local followers along", async () => {
    const { instance, alice, bob, fan, remote, sent, get } = await withFollower();
    await instance.send(bob, Follow.create({ object: alice.id }));
    const next = remote("next");
    await expect(instance.move(alice, "@next@next.example")).rejects.toMatchObject({ code: "missing-alias" });
    expect([await sent(fan), (await get(alice.id)).json.movedTo]).toEqual([[], undefined]);
    next.document.alsoKnownAs = alice.id;
    await instance.move(alice, "@next@next.example");
    expect(await sent(fan)).toMatchObject([
      { type: "Move", actor: alice.id, object: alice.id, target: next.id },
      { type: "Update", object: { movedTo: next.id } },
    ]);
    expect(await sent(next)).toMatchObject([{ type: "Follow", actor: bob.id }]);
  });

  test("an alias lets an actor move here", async () => {
    const { instance, alice, bob, carol, follow, get, items } = await withFollower();
    await follow(bob, carol);
    await instance.addAlias(alice, "@carol@carol.example");
    expect((await get(alice.id)).json.alsoKnownAs).toEqual([carol.id]);
    await carol.send(bob, moveOf(carol, alice.id));
    expect(await items(bob, "following")).toEqual([alice.id]);
  });

  test("a convention that is off unless handled leaves a move to the application's callback", async () => {
    const { instance, alice, carol, remote, follow, sent } = await withFollower({
      conventions: { moves: "unless-handled" },
    });
    await follow(alice, carol);
    instance.inbox.on(Move, (move, { send }) => send(alice, Follow.create({ object: move.target })));
    const next = remote("next");
    await carol.send(alice, moveOf(carol, next.id));
    expect([await sent(next), await sent(carol)]).toMatchObject([[{ type: "Follow" }], []]);
  });
});

describe("relays", () => {
  test("a Mastodon relay is asked at its inbox, gets listed posts once it accepts, and brings others'", async () => {
    const { instance, alice, carol, remote, sent, shared, get } = await withFollower();
    const relay = remote("actor", { host: "relay.example", inbox: "https://relay.example/inbox" });
    await instance.relays.join(relay.inbox);
    await instance.post(alice, { text: "too early" });
    const [follow, ...early] = await sent(relay);
    expect([follow, early]).toMatchObject([{ type: "Follow", object: PUBLIC }, []]);
    expect((await get(follow.actor)).json).toMatchObject({ type: "Application", endpoints: { sharedInbox: shared } });
    await carol.send(shared, "Accept", follow.id);
    expect(await instance.relays.list()).toEqual([{ url: relay.inbox, protocol: "mastodon", state: "pending" }]);
    await relay.send(shared, "Accept", follow);

    for (const visibility of ["public", "unlisted", "followers"])
      await instance.post(alice, { text: visibility, visibility });
    expect(await sent(relay)).toMatchObject([
      { type: "Create", actor: alice.id, object: { content: "<p>public</p>" } },
    ]);
    const relayed = await relay.send(shared, await carol.prove(carol.create()));
    expect(idsIn(await instance.find(Note, { limit: 1 }))).toEqual([relayed.object.id]);

    expect(await instance.relays.leave(relay.inbox)).toBe(true);
    await instance.post(alice, { text: "too late" });
    expect(await sent(relay)).toMatchObject([
      { type: "Undo", object: { id: follow.id, type: "Follow", object: PUBLIC } },
    ]);
  });

  test("a LitePub relay is followed by /relay, follows back, and exchanges boosts", async () => {
    const { instance, alice, carol, remote, sent, shared, documents } = await withFollower();
    const relay = remote("relay", { host: "pleroma.example", type: "Application" });
    await instance.relays.join(relay.id);
    const [follow] = await sent(relay);
    expect(follow).toMatchObject({ type: "Follow", actor: `${HOME}/relay`, object: relay.id });
    await relay.send(shared, "Accept", follow.id);
    for (const actor of [relay, carol]) await actor.send(shared, "Follow", follow.actor);
    expect([await sent(relay), await sent(carol)]).toMatchObject([[{ type: "Accept" }], [{ type: "Reject" }]]);

    const own = await instance.post(alice, { text: "a" });
    expect(await sent(relay)).toMatchObject([
      { type: "Announce", actor: follow.actor, object: own.id, published: expect.any(String) },
    ]);
    const note = carol.note();
    documents.set(note.id, note);
    await relay.send(shared, "Announce", note.id, { to: [relay.followers] });
    expect([idsIn(await instance.find(Note)), idsIn(await instance.timeline(alice))]).toEqual([
      [note.id, own.id],
      [own.id],
    ]);
    await expect(instance.relays.join("relay.example")).rejects.toMatchObject({ code: "invalid-relay" });
  });
});

describe("hosted groups", () => {
  async function withGroup() {
    const world = await withFollower();
    const club = await world.account("club", Group.create());
    for (const actor of [world.carol, world.fan]) await actor.send(club, "Follow", club.id);
    await world.instance.send(world.bob, Follow.create({ object: club.id }));
    await world.delivered();
    return { ...world, club };
  }

  test("a member's post is announced as it came, and boosted for Mastodon, and so is what becomes of it", async () => {
    const { instance, bob, carol, fan, club, sent, shared, get } = await withGroup();
    const create = await carol.send(
      club,
      await carol.prove(carol.create({ content: "Secret later", cc: [club.id], extra: { a: 1 } })),
    );
    const announces = await sent(fan);
    const wrapped = announces.find(({ object }) => object.type === "Create");
    expect(wrapped).toMatchObject({ type: "Announce", actor: club.id, to: [PUBLIC] });
    expect(wrapped.object).toEqual(create);
    expect((await new ProofVerifier(ed25519.publicKey).verify(wrapped.object)).verified).toBe(true);
    expect(announces.filter((each) => each !== wrapped)).toMatchObject([
      { type: "Announce", object: create.object.id },
    ]);
    expect(idsIn(await instance.timeline(bob))).toEqual([create.object.id]);

    const like = await fan.send(club, "Like", create.object.id, { audience: club.id });
    const undo = await fan.send(club, "Undo", like, { audience: club.id });
    const deletion = await carol.send(shared, "Delete", create.object.id, { to: [PUBLIC] });
    expect((await sent(fan)).map(({ object }) => object.id).sort()).toEqual([like.id, undo.id, deletion.id].sort());
    const served = [await get(wrapped.id), await get(`${club.outbox}?page=first`)];
    expect(JSON.stringify(served)).not.toContain("Secret later");
  });

  test("what another server's group announces reaches its members' timelines, as Lemmy sends it", async () => {
    const { instance, alice, carol, remote, follow, documents, shared, sent } = await withFollower();
    const forum = remote("forum", { type: "Group" });
    await follow(alice, forum);
    const create = carol.create({ type: "Page", name: "A title", audience: forum.id, cc: [forum.id] });
    documents.set(create.id, create).set(create.object.id, create.object);
    for (const object of [create, create.object.id])
      await forum.send(shared, "Announce", object, { to: [PUBLIC], cc: [forum.followers] });
    expect(idsIn(await instance.timeline(alice))).toEqual([create.object.id]);
    await instance.post(alice, { text: "A comment", replyTo: create.object.id });
    expect(await sent(forum)).toMatchObject([{ type: "Create", object: { audience: forum.id } }]);
  });

  test("a local member's post is announced, but not a stranger's or a private one", async () => {
    const { instance, bob, carol, fan, club, remote, sent } = await withGroup();
    const stranger = remote("stranger");
    await stranger.send(club, stranger.create({ cc: [club.id] }));
    await carol.send(club, carol.create({ to: [club.id] }));
    expect(await sent(fan)).toEqual([]);
    const post = await instance.post(bob, { text: "Hello @club" });
    expect((await sent(fan)).map(({ object }) => object.object?.id ?? object)).toEqual([post.id, post.id]);
  });
});
