type Attributes = Readonly<Record<string, string | number>>;

/** One line of a structured log. `event` is a stable name; the other members depend on it. */
export interface LogEntry {
  readonly level: "debug" | "info" | "warn" | "error";
  readonly event: string;
  readonly [field: string]: unknown;
}

/** Receives each entry of the log. */
export type Logger = (entry: LogEntry) => void;

interface Span {
  setAttribute(name: string, value: string): unknown;
  setStatus(status: { code: number; message?: string }): unknown;
  end(): void;
}

interface Tracer {
  startActiveSpan(name: string, options: { attributes: Attributes }, work: (span: Span) => unknown): unknown;
}

interface Meter {
  createHistogram(name: string, options: { unit: string; advice: { explicitBucketBoundaries: number[] } }): Histogram;
}

interface Histogram {
  record(value: number, attributes: Attributes): void;
}

/** An OpenTelemetry tracer and meter. Only their shape is relied on, so the API package is no dependency. */
export interface Telemetry {
  readonly tracer?: Tracer | undefined;
  readonly meter?: Meter | undefined;
}

/** How an operation ended. `outcome` is one of a few words, since each makes a series of the metric. */
export interface Ending {
  readonly outcome: string;
  readonly error?: string | undefined;
}

/** Runs an operation inside a span, and records how long it took. */
export type Observer = <Result>(
  attributes: Attributes,
  work: () => Promise<Result>,
  endingOf: (result: Result) => Ending,
) => Promise<Result>;

interface RegisteredProviders {
  readonly trace?: { getTracer(name: string): Tracer };
  readonly metrics?: { getMeter(name: string): Meter };
}

const STATUS_ERROR: number = 2;
const BUCKETS_IN_SECONDS: readonly number[] = [0.001, 0.005, 0.025, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30];

/** What an SDK has registered, under the key that all 1.x copies of OpenTelemetry's API share. */
function registeredTelemetry(): Telemetry {
  const providers: RegisteredProviders | undefined = Reflect.get(globalThis, Symbol.for("opentelemetry.js.api.1"));
  return { tracer: providers?.trace?.getTracer("fedloom"), meter: providers?.metrics?.getMeter("fedloom") };
}

/** Observes with spans called `name`, and the histogram `name.duration`. There is none when nobody listens. */
export function observerOf(name: string, { tracer, meter }: Telemetry = registeredTelemetry()): Observer | undefined {
  if (tracer === undefined && meter === undefined) return undefined;
  const advice = { explicitBucketBoundaries: [...BUCKETS_IN_SECONDS] };
  const durations = meter?.createHistogram(`${name}.duration`, { unit: "s", advice });
  return <Result>(attributes: Attributes, work: () => Promise<Result>, endingOf: (result: Result) => Ending) => {
    const measure = async (span?: Span): Promise<Result> => {
      const start = performance.now();
      let ending: Ending = { outcome: "error", error: "It threw." };
      try {
        const result = await work();
        ending = endingOf(result);
        return result;
      } finally {
        durations?.record((performance.now() - start) / 1000, { "fedloom.outcome": ending.outcome });
        span?.setAttribute("fedloom.outcome", ending.outcome);
        if (ending.error !== undefined) span?.setStatus({ code: STATUS_ERROR, message: ending.error });
        span?.end();
      }
    };
    return tracer ? (tracer.startActiveSpan(name, { attributes }, measure) as Promise<Result>) : measure();
  };
}

/** A query parameter that only says which page or handle is meant, or a name too short to be a token. */
const HARMLESS_PARAMETER: RegExp =
  /^(?:\w{0,8}|page=\w{1,15}|(?:before|after)=\d{1,15}|resource=acct(?::|%3A)[\w.@%:-]*)$/i;

/** Makes text fit for a log: each URL in it loses those parts of its query that might be a token. */
export function withoutTokens(text: string): string {
  if (!text.includes("?")) return text;
  return text.replace(/https?:\/\/[^\s"]+/gi, (url) => {
    const start = url.indexOf("?") + 1;
    if (start === 0) return url;
    const parameters = url.slice(start).split("&");
    return (
      url.slice(0, start) + parameters.map((each) => (HARMLESS_PARAMETER.test(each) ? each : "[hidden]")).join("&")
    );
  });
}

/** The same log, with {@link withoutTokens} applied to each field. */
export function loggerWithoutTokens(log: Logger): Logger {
  return (entry) => {
    const fields = Object.entries(entry).map(([name, value]) => [
      name,
      typeof value === "string" ? withoutTokens(value) : value,
    ]);
    log(Object.fromEntries(fields));
  };
}
