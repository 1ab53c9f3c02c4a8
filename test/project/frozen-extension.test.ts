import { Activity, Add, Note, Offer, Update as StockUpdate, serialize } from "fedloom";
import { expect, test } from "vitest";
import * as library from "../fixtures/frozen-extension/library/index.js";

const { Book, Lend, Update, reviews } = library;

const book = Book.create({
  pages: 320,
  blurbMap: { en: "A voyage", de: "Eine Reise" },
  chapters: ["Out", "Back"],
  binding: "hard",
  record: { marc: [245] },
  shelf: { row: 4 },
});
const lend = Lend.create({ object: book, borrower: "https://town.example/ada", due: new Date(0) });

test("code that the first release generated writes the same documents", () => {
  const { "@context": _, ...members } = serialize(lend);
  expect(members).toEqual({
    type: "Lend",
    borrower: "https://town.example/ada",
    dueDate: "1970-01-01T00:00:00.000Z",
    object: {
      type: "Book",
      pages: 320,
      blurbMap: { en: "A voyage", de: "Eine Reise" },
      chapters: ["Out", "Back"],
      binding: "hard",
      record: { marc: [245] },
      shelf: { row: 4 },
    },
  });
});

test("it reads them back, and its resolvers reach their callbacks", async () => {
  const json = JSON.stringify(library.serialize(lend));
  const resolver = new library.JSONResolver().on(Activity, () => "other").on(Lend, ({ object }) => object[0]);
  expect(await resolver.resolve(json)).toMatchObject({ pages: 320, chapters: ["Out", "Back"], shelf: { row: 4 } });
  expect(await new library.TypeResolver().on(Offer, () => "offer").resolve(library.parse(json))).toBe("offer");
  expect(library.validate(json).filter(({ severity }) => severity === "error")).toEqual([]);
  expect(Book.is(library.parse({ type: "https://old-library.example/Volume" }))).toBe(true);
});

test("its types keep their place among the bundled ones", () => {
  expect([Lend.extends(Offer), Lend.extends(Add), Book.isDisjointWith(Lend)]).toEqual([true, true, true]);
  const update = library.parse(serialize(Update.create()));
  expect([Update.is(update), StockUpdate.is(update), "target" in Update.properties]).toEqual([true, false, false]);
  const note = library.parse(serialize(reviews.set(Note.create(), "https://town.example/books/1")));
  expect(reviews.get(note)).toEqual(["https://town.example/books/1"]);
});
