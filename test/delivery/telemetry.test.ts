import { metrics, SpanStatusCode, trace } from "@opentelemetry/api";
import { MeterProvider, MetricReader } from "@opentelemetry/sdk-metrics";
import { BasicTracerProvider, InMemorySpanExporter, SimpleSpanProcessor } from "@opentelemetry/sdk-trace-base";
import { expect, onTestFinished, test } from "vitest";
import { observerOf } from "../../runtime/pub/delivery/telemetry.js";
import { createWorker, startPeer } from "./support.js";

test("nothing observes when no SDK is registered", () => {
  expect(observerOf("fedloom.delivery")).toBeUndefined();
});

test("a registered SDK gets a span and a duration for each attempt", async () => {
  const exporter = new InMemorySpanExporter();
  const reader = new (class extends MetricReader {})();
  trace.setGlobalTracerProvider(new BasicTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }));
  metrics.setGlobalMeterProvider(new MeterProvider({ readers: [reader] }));
  onTestFinished(() => {
    trace.disable();
    metrics.disable();
  });
  const { worker, enqueue } = await createWorker();
  const { origin } = await startPeer(({ path }) => Number(path.slice(1)));
  await enqueue("m", { inboxes: [`${origin}/202`, `${origin}/403`] });
  await worker.drain();

  expect(exporter.getFinishedSpans()).toMatchObject([
    { name: "fedloom.delivery", attributes: { "url.full": `${origin}/202`, "fedloom.outcome": "delivered" } },
    { attributes: { "fedloom.attempt": 1 }, status: { code: SpanStatusCode.ERROR, message: "HTTP 403" } },
  ]);
  const [{ descriptor, dataPoints }] = (await reader.collect()).resourceMetrics.scopeMetrics[0].metrics;
  expect(descriptor).toMatchObject({ name: "fedloom.delivery.duration", unit: "s" });
  expect(dataPoints).toMatchObject([
    { attributes: { "fedloom.outcome": "delivered" }, value: { count: 1 } },
    { attributes: { "fedloom.outcome": "failed" }, value: { count: 1 } },
  ]);
});
