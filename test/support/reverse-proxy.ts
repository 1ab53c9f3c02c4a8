import { request } from "node:http";
import { listen } from "./listen.js";

/** A reverse proxy that rewrites the host, as many do. The upstream may start later than the proxy. */
export function proxyTo(upstream: () => string) {
  return listen((incoming, outgoing) => {
    const url = new URL(upstream());
    const headers = { ...incoming.headers, host: url.host, "x-forwarded-proto": "https" };
    const forwarded = request(url, { method: incoming.method, path: incoming.url, headers }, (answer) =>
      answer.pipe(outgoing.writeHead(answer.statusCode, answer.headers)),
    );
    incoming.pipe(forwarded).on("error", () => outgoing.destroy());
  });
}
