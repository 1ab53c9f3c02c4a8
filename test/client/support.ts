import { Client, type ClientOptions, createTransport } from "fedloom/client";

export const AS = "https://www.w3.org/ns/activitystreams";
const CONTEXT = [AS, "https://w3id.org/security/v1", "https://w3id.org/security/multikey/v1"];

export const json = (body: unknown, type = "application/json") =>
  new Response(JSON.stringify(body), { headers: { "content-type": type } });

export const activity = (body: object) => json({ "@context": CONTEXT, ...body }, "application/activity+json");

export const status = (code: number, headers = {}) => new Response(null, { status: code, headers });

export const redirect = (location: string, code = 302) => status(code, { location });

export const person = (id: string, rest = {}) => ({ id, type: "Person", inbox: `${id}/inbox`, ...rest });

type Route = object | ((request: Request) => Response | Promise<Response>);

/** A client whose whole network is a table of URLs in memory. An object is served as Activity Streams. */
export function mockNetwork(routes: Record<string, Route>, options: ClientOptions = {}) {
  const requests: Request[] = [];
  const clock = { now: Date.UTC(2030, 0, 1) };
  const fetch = async (request: Request) => {
    requests.push(request);
    const route = routes[decodeURIComponent(request.url)];
    if (route === undefined) return status(404);
    return typeof route === "function" ? route(request) : activity(route);
  };
  const client = new Client({ transport: createTransport({ fetch }), now: () => clock.now, ...options });
  return { client, requests, clock, routes };
}
