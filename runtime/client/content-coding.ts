import type { Transform } from "node:stream";
import { BodyBuffer } from "./body.js";
import { FetchError, tooLargeError } from "./errors.js";
import { needsWholeBody, type TransportRequest, type TransportResponse } from "./transport.js";

/** The `Accept-Encoding` header of the transport on Node. Without one, a server may use any coding that it likes. */
export const ACCEPT_ENCODING = "gzip, deflate, br";

/** Each layer may unpack to the whole limit, so a long list of them would be a way to waste time. */
const MAX_CODINGS = 2;

/** HTTP's `deflate` has a zlib header, but some servers send the bare stream. */
function hasZlibHeader([method = 0, flags = 0]: Uint8Array): boolean {
  return method % 16 === 8 && (method * 256 + flags) % 31 === 0;
}

/** Gives `undefined` for `identity`, and for names that are no coding, such as a misplaced `utf-8`. */
function decoderFor(coding: string, body: Uint8Array): Transform | undefined {
  const zlib = process.getBuiltinModule("node:zlib");
  if (coding === "gzip" || coding === "x-gzip") return zlib.createGunzip();
  if (coding === "deflate") return hasZlibHeader(body) ? zlib.createInflate() : zlib.createInflateRaw();
  return coding === "br" ? zlib.createBrotliDecompress() : undefined;
}

async function decode(request: TransportRequest, response: TransportResponse, coding: string): Promise<Uint8Array> {
  const decoder = decoderFor(coding, response.body);
  if (decoder === undefined) return response.body;
  const decoded = new BodyBuffer(request.maxBytes);
  let problem: FetchError | undefined;
  try {
    for await (const chunk of decoder.end(response.body)) {
      if (decoded.add(chunk)) continue;
      problem = tooLargeError(request);
      break;
    }
  } catch (cause) {
    problem = new FetchError("invalid-document", request.url, `the response is not valid ${coding}.`, { cause });
  }
  if (problem !== undefined && needsWholeBody(request, response.status)) throw problem;
  return decoded.bytes();
}

/** Unpacks a response's body, within the request's limit. Of an error page, as much is kept as can be unpacked. */
export async function decodeContent(request: TransportRequest, given: TransportResponse): Promise<TransportResponse> {
  const header = given.headers["content-encoding"];
  if (header === undefined || given.body.length === 0) return given;
  let response = given;
  for (const coding of header.toLowerCase().split(",").slice(-MAX_CODINGS).reverse()) {
    response = { ...response, body: await decode(request, response, coding.trim()) };
  }
  return response;
}
