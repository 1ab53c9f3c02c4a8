import { observerOf } from "../delivery/telemetry.js";
import { receive } from "../inbox/steps.js";
import { postOutbox } from "../outbox/post.js";
import { Refusal } from "../refusal.js";
import { discover } from "../serve/discovery.js";
import { findPage, read } from "../serve/read.js";
import type { Server } from "../server.js";
import type { Delegate, Incoming } from "./delegate.js";

/** Gives work a span and a duration, if anybody listens. A refusal is an outcome like any other. */
function observed({ options }: Server, name: string): <Result>(work: () => Promise<Result>) => Promise<Result> {
  const observe = observerOf(name, options.delivery?.telemetry);
  if (observe === undefined) return (work) => work();
  return async <Result>(work: () => Promise<Result>): Promise<Result> => {
    const result = await observe<Result | Refusal>(
      {},
      () => work().catch((error) => (error instanceof Refusal ? error : Promise.reject(error))),
      (ending) => ({ outcome: ending instanceof Refusal ? ending.code : "accepted" }),
    );
    if (result instanceof Refusal) throw result;
    return result;
  };
}

/** The delegate that carries out ActivityPub, behind the handlers of `createActor`. */
export function defaultDelegate(root: Server): Delegate<unknown> {
  const { origin, paths, accounts } = root;
  const [inInbox, inOutbox] = [observed(root, "fedloom.inbox"), observed(root, "fedloom.outbox")];
  const serverFor = ({ data }: Incoming<unknown>): Server => (data === root.data ? root : { ...root, data });
  return {
    async locate({ pathname }) {
      if (pathname === paths.sharedInbox) return "inbox";
      const addresses = (await accounts.at(origin + pathname))?.addresses;
      return (["inbox", "outbox"] as const).find((box) => addresses?.[box] === origin + pathname);
    },
    postInbox: (posted) => inInbox(() => receive(serverFor(posted), posted)),
    postOutbox: (posted) => inOutbox(() => postOutbox(serverFor(posted), posted)),
    getInbox: (incoming) => read(serverFor(incoming), incoming, "inbox"),
    getOutbox: (incoming) => read(serverFor(incoming), incoming, "outbox"),
    getObject: (incoming) => read(serverFor(incoming), incoming),
    findPage: (incoming) => findPage(serverFor(incoming), incoming),
    discover: ({ url }) => discover(root, url),
  };
}
