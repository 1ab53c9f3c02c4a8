import { abortError, type FetchError, timeoutError } from "./errors.js";
import type { TransportRequest } from "./transport.js";

/** Calls `stop` when a request's time is up or its caller cancels it. The result ends the watch. */
export function watchDeadline(request: TransportRequest, stop: (error: FetchError) => void): () => void {
  const { signal, timeoutMs } = request;
  if (signal?.aborted) throw abortError(request);
  const timer = setTimeout(() => stop(timeoutError(request)), timeoutMs);
  const cancel = (): void => stop(abortError(request));
  signal?.addEventListener("abort", cancel);
  return () => {
    clearTimeout(timer);
    signal?.removeEventListener("abort", cancel);
  };
}
