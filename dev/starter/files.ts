// The text of the starter application. It uses the terms of the starter ontology.

/** `module` is the folder of the generated code, as an import names it. */
export function applicationText(module: string): string {
  return `// Run this with \`npx fedloom dev\`. Saving this file or the ontology restarts it.
import { Create, Follow, first, idOf, Service } from "fedloom";
import type { Instance } from "fedloom/instance";
import { Cook, Recipe, vocabulary } from "${module}/index.js";

export const vocabularies = [vocabulary];

export default async function setUp(app: Instance): Promise<void> {
  const chef = await app.accounts.ensure({
    name: "chef",
    profile: Service.create({ name: "Chef", summary: "<p>Send me a recipe, or follow me for one.</p>" }),
  });

  // A post arrives inside a Create. After \`Recipe.is\`, the compiler knows its fields.
  app.inbox.on(Create, async (create, { reply }) => {
    const recipe = first(create.object);
    if (!Recipe.is(recipe)) return;
    const servings = recipe.servings ?? 1;
    console.log(\`A Recipe arrived: servings \${servings}, difficulty \${recipe.difficulty}\`);
    await reply(chef, recipe, { content: \`<p>Thank you! I will lay the table for \${servings}.</p>\` });
  });

  // An activity of your own gets a callback of its own.
  app.inbox.on(Cook, (cook) => {
    console.log(\`A Cook arrived: \${idOf(cook.actor)} cooked for \${cook.servings}\`);
  });

  // A follow is accepted by itself. The follower then gets a Recipe, which servers without your vocabulary show as a Note.
  app.inbox.on(Follow, async (follow, { send }) => {
    const pancakes = Recipe.create({
      content: "<p>Welcome! For pancakes, whisk flour, eggs and milk, and fry thinly.</p>",
      ingredient: ["flour", "eggs", "milk"],
      servings: 4,
      difficulty: "easy",
      to: idOf(follow.actor),
    });
    await send(chef, pancakes);
  });
}
`;
}

export function testText(module: string): string {
  return `// Run this with \`npm test\`. It uses no network: the other server is played in memory.
import assert from "node:assert/strict";
import { test } from "node:test";
import { Create, first } from "fedloom";
import { createInstance } from "fedloom/instance";
import { createRemoteActor, RecordingTransport } from "fedloom/testing";
import setUp from "./app.js";
import { Recipe, registry } from "${module}/index.js";

test("the chef answers a recipe", async (context) => {
  const transport = new RecordingTransport();
  const app = await createInstance({ origin: "https://chef.example", database: ":memory:", registry, transport });
  context.after(() => app.stop());
  await setUp(app);
  const chef = await app.accounts.get("chef");
  assert.ok(chef);
  const alice = await createRemoteActor({ transport, registry });

  const soup = Recipe.create({ content: "<p>Leek soup.</p>", servings: 6, to: chef.id });
  await alice.send(app, chef, Create.create({ object: soup, to: chef.id }));
  await app.drain();

  const answer = alice.received.find(Create.is);
  assert.match(JSON.stringify(first(answer?.object)), /lay the table for 6/);
});
`;
}

/** For editors and `tsc`. Running the application needs no compiler settings. */
export const TSCONFIG: string = `{
  "compilerOptions": {
    "target": "es2023",
    "module": "preserve",
    "types": ["node"],
    "strict": true,
    "skipLibCheck": true,
    "allowImportingTsExtensions": true,
    "noEmit": true
  }
}
`;
