import { delay } from "./delivery/alarm.js";

const SLICE_MS: number = 20;

/**
 * Gives a function to await between the steps of long work. It lets other requests run once the work has had 20 ms.
 * Awaiting SQLite does not do that, since its promises have settled already.
 */
export function pacer(): () => Promise<void> | undefined {
  let since = performance.now();
  return () => {
    if (performance.now() - since < SLICE_MS) return undefined;
    return delay(0).then(() => {
      since = performance.now();
    });
  };
}
