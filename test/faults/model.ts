// Random histories over three real servers, checked against a model of who may see which text.
import fc from "fast-check";
import { Add, Announce, Application, Block, Delete, Follow, Like, Note, PUBLIC, Reject, Undo, Update } from "fedloom";
import { createActor } from "fedloom/pub";
import { signRequest } from "fedloom/signatures";
import { FakeClock, RecordingTransport } from "fedloom/testing";
import { expect } from "vitest";
import { keysOf, rsa, TYPE } from "../pub/world.js";

/** How often each kind of step is drawn. */
const WEIGHTS = {
  post: 6,
  edit: 6,
  follow: 7,
  unfollow: 1,
  dismiss: 2,
  block: 2,
  unblock: 1,
  copy: 3,
  erase: 2,
  restart: 2,
};

const kinds = fc.oneof(...Object.entries(WEIGHTS).map(([kind, weight]) => ({ weight, arbitrary: fc.constant(kind) })));
const stepOf = (kind) => fc.record({ kind, a: fc.nat(59), b: fc.nat(59), c: fc.nat(59) });

/** A seeded history. Two accounts leave in each, one halfway and one near the end. */
export function historyOf(seed: number, length: number) {
  const steps = fc.sample(stepOf(kinds), { seed, numRuns: length, unbiased: true });
  for (const share of [0.6, 0.9]) steps[Math.floor(length * share)].kind = "leave";
  return steps;
}

async function createNetwork(openDatabase) {
  const [clock, transport, errors] = [new FakeClock(), new RecordingTransport(), []];
  const [hosts, people] = [[], []];
  for (const name of ["a", "b", "c"]) {
    const [origin, database] = [`https://${name}.example`, await openDatabase()];
    const options = { origin, database, clock, transport, onError: (error) => errors.push(error) };
    const host = { origin, server: await createActor(options), start: () => createActor(options) };
    transport.serve(origin, (request) => host.server.fetch(request));
    const profile = Application.create({ id: `${origin}/actor`, inbox: `${origin}/actor/inbox` });
    await host.server.accounts.ensure({ name: `${name}.example`, profile, keys: keysOf(profile.id) });
    for (const user of ["one", "two"]) {
      const account = await host.server.accounts.add({ name: user, keys: keysOf(`${origin}/users/${user}`) });
      people.push({ ...account, host, send: (value) => host.server.send(account, value) });
    }
    hosts.push(host);
  }
  async function settle() {
    for (let before = -1; before !== transport.requests.length; ) {
      before = transport.requests.length;
      for (const { server } of hosts) await server.drain();
    }
  }
  /** The text of an answer. A reader uses its token at home, and signs elsewhere. */
  async function read(reader, url) {
    const host = hosts.find(({ origin }) => url.startsWith(origin));
    const headers = { accept: TYPE, ...(reader?.host === host && { authorization: `Bearer ${reader.token}` }) };
    const [request, signing] = [new Request(url, { headers }), { key: rsa.privateKey, created: clock.now() }];
    const isSigned = reader !== undefined && reader.host !== host;
    const sent = isSigned ? await signRequest(request, { ...signing, keyId: `${reader.id}#main-key` }) : request;
    const response = await host.server.fetch(sent);
    expect(response.status, url).toBeLessThan(500);
    return response.text();
  }
  return { clock, hosts, people, errors, settle, read };
}

/** What the servers should know. Each version of a post has a text of its own, and those who have had a right to it. */
class Model {
  follows = new Map();
  blocks = new Map();
  posts = [];
  versions = new Map();
  gone = new Set();

  pair = (one, other) => `${one.id} ${other.id}`;
  isBlocked = (one, other) => this.blocks.has(this.pair(one, other)) || this.blocks.has(this.pair(other, one));

  write(post) {
    const text = `text-${this.versions.size}-end`;
    this.versions.set(text, { post, readers: new Set([post.author]), welcoming: new Set([post.author]) });
    return text;
  }

  /** After each step, whoever has a right to a text keeps it: a server may have taken a copy meanwhile. */
  grant(people) {
    for (const { post, readers, welcoming } of this.versions.values()) {
      const { author, to } = post;
      for (const reader of people) {
        const isAddressed = to === "followers" ? this.follows.has(this.pair(reader, author)) : to === reader;
        if (isAddressed && !this.blocks.has(this.pair(author, reader))) readers.add(reader);
        if (!this.blocks.has(this.pair(reader, author))) welcoming.add(reader);
      }
    }
  }

  /** Why a reader must not find a text at a URL, if there is a reason. */
  objection(text, reader, url) {
    const { post, readers, welcoming } = this.versions.get(text);
    if (post.isDeleted || this.gone.has(post.author)) return "it is deleted";
    if (post.to !== "public" && !readers.has(reader)) return "it is not for this reader";
    if (reader && url.startsWith(reader.inbox) && !welcoming.has(reader)) return "this reader blocks its author";
  }
}

function stepsOver({ hosts, people }, model: Model) {
  const pick = (items, index) => items[index % Math.max(items.length, 1)];
  const living = () => people.filter((person) => !model.gone.has(person));
  const livePosts = () => model.posts.filter((post) => !post.isDeleted && !model.gone.has(post.author));
  const twoOf = ({ a, b }) => [
    pick(living(), a),
    pick(
      living().filter((each) => each !== pick(living(), a)),
      b,
    ),
  ];
  const takeFrom = (relations, index) => {
    const [key, relation] = pick([...relations], index) ?? [];
    relations.delete(key);
    return relation;
  };
  return {
    async post(step) {
      const [author, other] = twoOf(step);
      const to = pick(["public", "followers", model.isBlocked(author, other) ? "public" : other], step.c);
      const post = { author, to, isDeleted: false, id: "" };
      const addressees = to === other ? [other.id] : [author.followers, ...(to === "public" ? [PUBLIC] : [])];
      post.id = (await author.send(Note.create({ content: model.write(post), to: addressees }))).object[0].id;
      model.posts.push(post);
    },
    async edit({ a }) {
      const post = pick(livePosts(), a);
      await post?.author.send(Update.create({ object: Note.create({ id: post.id, content: model.write(post) }) }));
    },
    async follow(step) {
      const [from, to] = twoOf(step);
      if (model.isBlocked(from, to) || model.follows.has(model.pair(from, to))) return;
      model.follows.set(model.pair(from, to), { from, to, id: (await from.send(Follow.create({ object: to.id }))).id });
    },
    async unfollow({ a }) {
      const follow = takeFrom(model.follows, a);
      await follow?.from.send(Undo.create({ object: follow.id }));
    },
    async dismiss({ a }) {
      const follow = takeFrom(model.follows, a);
      await follow?.to.send(Reject.create({ object: follow.id }));
    },
    async block(step) {
      const [from, to] = twoOf(step);
      if (model.blocks.has(model.pair(from, to))) return;
      model.blocks.set(model.pair(from, to), { from, to, id: (await from.send(Block.create({ object: to.id }))).id });
      for (const key of [model.pair(from, to), model.pair(to, from)]) model.follows.delete(key);
    },
    async unblock({ a }) {
      const block = takeFrom(model.blocks, a);
      await block?.from.send(Undo.create({ object: block.id }));
    },
    /** Likes, boosts or collects a public post that the server has, with a copy of it embedded. */
    async copy({ a, b, c }) {
      const [person, post] = [
        pick(living(), a),
        pick(
          livePosts().filter(({ to }) => to === "public"),
          b,
        ),
      ];
      const object = post && (await person.host.server.get(post.id));
      if (!Note.is(object)) return;
      const members = { object, to: [PUBLIC, person.followers] };
      const target = "https://elsewhere.example/collection";
      await person.send(pick([Like.create(members), Announce.create(members), Add.create({ ...members, target })], c));
    },
    async erase({ a }) {
      const post = pick(livePosts(), a);
      if (post) post.isDeleted = true;
      await post?.author.send(Delete.create({ object: post.id }));
    },
    async leave({ a }) {
      const person = pick(living(), a);
      await person.host.server.accounts.remove(person);
      model.gone.add(person);
      for (const relations of [model.follows, model.blocks]) {
        for (const [key, { from, to }] of relations) if (from === person || to === person) relations.delete(key);
      }
    },
    async restart({ a }) {
      const host = pick(hosts, a);
      await host.server.stop();
      host.server = await host.start();
    },
  };
}

/** Reads every box and every post as each reader, and gives the number of texts that it found. */
async function checkAnswers({ people, read }, model: Model, history: string) {
  const pages = people.flatMap(({ inbox, outbox }) => [`${inbox}?page=first`, `${outbox}?page=first`]);
  let found = 0;
  for (const reader of [undefined, ...people.filter((person) => !model.gone.has(person))]) {
    const urls = [...pages, ...model.posts.map(({ id }) => id)];
    for (const url of urls) {
      const answer = await read(reader, url);
      const texts = answer.match(/text-\d+-end/g) ?? [];
      for (const text of texts) {
        expect(model.objection(text, reader, url), `${reader?.id} finds ${text} at ${url}, ${history}`).toBeUndefined();
      }
      const post = model.posts.find(({ id }) => id === url);
      const isDue = post && post.author === reader && !post.isDeleted;
      if (isDue) expect(texts, `${url} is served to its author, ${history}`).toHaveLength(1);
      found += texts.length;
      urls.push(...[JSON.parse(answer).next ?? []].flat());
    }
  }
  return found;
}

/** Plays a history, and checks all answers every `checkEvery` steps. Restarts may come while work is still queued. */
export async function play(seed: number, { length, checkEvery, openDatabase }) {
  const [network, model] = [await createNetwork(openDatabase), new Model()];
  const [history, steps] = [historyOf(seed, length), stepsOver(network, model)];
  let found = 0;
  for (const [index, step] of history.entries()) {
    network.clock.advance(step.kind === "restart" ? 2 * 3_600_000 : 1000);
    await steps[step.kind](step);
    if (step.c % 7 === 0) await steps.restart(step);
    await network.settle();
    model.grant(network.people);
    if ((index + 1) % checkEvery === 0) found += await checkAnswers(network, model, `at step ${index} of seed ${seed}`);
  }
  for (const { server } of network.hosts) await server.stop();
  expect(network.errors).toEqual([]);
  expect(found).toBeGreaterThan(0);
}
