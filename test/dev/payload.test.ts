import { PUBLIC } from "fedloom";
import { expect, test } from "vitest";
import { complete } from "../../dev/peer/payload.js";

const sender = "http://127.0.0.1:2/users/bo";
const recipient = "http://127.0.0.1:1/users/ada";
const newId = expect.stringMatching(`^${sender}/payloads/.`);
const completed = (json) => JSON.parse(JSON.stringify(complete(json, { sender, recipient })));

test("a bare object is wrapped in a Create, and keeps its mistakes", () => {
  expect(completed({ type: "Review", rating: "five" })).toEqual({
    "@context": "https://www.w3.org/ns/activitystreams",
    ...{ id: newId, type: "Create", actor: sender, to: PUBLIC, cc: recipient },
    object: { id: newId, type: "Review", rating: "five", attributedTo: sender, to: PUBLIC, cc: recipient },
  });
});

test("an activity of an unknown type is not wrapped, and keeps its id and its addressees", () => {
  const activity = {
    "@context": "https://books.example/ns",
    id: `${sender}/1`,
    type: "Shelve",
    bto: recipient,
    object: "urn:isbn:1",
  };
  expect(completed(activity)).toEqual({ ...activity, actor: sender });
});

test("a payload from another server becomes the sender's, but for its context and other hosts' ids", () => {
  const author = "https://social.example/users/kim";
  const note = {
    id: `${author}/posts/1`,
    type: "Note",
    attributedTo: author,
    inReplyTo: "https://social.example.org/1",
  };
  const context = ["https://www.w3.org/ns/activitystreams", { mood: "https://social.example/ns#mood" }];
  expect(completed({ "@context": context, type: "Create", actor: author, to: [PUBLIC], object: note })).toMatchObject({
    "@context": context,
    actor: sender,
    object: { ...note, id: `${sender}/payloads/users/kim/posts/1`, attributedTo: sender },
  });
});
