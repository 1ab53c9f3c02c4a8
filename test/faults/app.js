import { Create, Note, PUBLIC } from "fedloom";

const skew = Number(process.env.SKEW_MS ?? 0);

export const options = {
  clock: { now: () => Date.now() + skew },
  delivery: { firstRetryMs: 20, timeoutMs: 1500, pollMs: 50, leaseMs: Number(process.env.LEASE_MS ?? 15_000) },
};

/** An effect that would show if it happened twice: a new post for each one that comes in. */
export default function setUp(server) {
  server.inbox.on(Create, (create, { accounts: [account], send }) =>
    send(account, Note.create({ content: `echo ${create.id}`, to: PUBLIC, cc: account.followers })),
  );
}
