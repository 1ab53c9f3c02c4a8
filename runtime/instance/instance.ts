import { Create, first } from "../index.js";
import { type Account, createActor, Refusal, type SideEffectActor } from "../pub/index.js";
import type { Instance, InstanceOptions } from "./api.js";
import { compose } from "./posting/compose.js";
import { directoryOf } from "./posting/directory.js";
import type { AnyPostInput } from "./posting/input.js";
import { type DomainBlocks, StoredDomainBlocks } from "./upkeep/domain-blocks.js";

/** Makes a server for an application. It answers requests at once, and delivers after `start`. */
export async function createInstance<Data = undefined>(options: InstanceOptions<Data>): Promise<Instance<Data>> {
  const isBlocked = async (actor: string, data: Data): Promise<boolean> =>
    (await domainBlocks.covers(actor)) || ((await options.isBlocked?.(actor, data)) ?? false);
  const server = (await createActor({ ...options, isBlocked })) as SideEffectActor<unknown>;
  const domainBlocks: DomainBlocks = new StoredDomainBlocks(server.database);
  const now = (): number => options.clock?.now() ?? Date.now();

  async function post(account: Account | string, input: AnyPostInput): Promise<unknown> {
    const name = typeof account === "string" ? account : account.id;
    const sender = await server.accounts.get(name);
    if (sender === undefined) throw new Refusal(404, "unknown-account", `There is no account "${name}".`);
    const { post: object } = await compose(input, sender, directoryOf(server, sender.handle, now));
    return first((await server.send(sender, Create.create({ object }))).object);
  }

  return { ...server, post, domainBlocks } as Instance<Data>;
}
