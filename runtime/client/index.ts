export { isPublicAddress } from "./address.js";
export { createTransport } from "./default-transport.js";
export { FetchError, type FetchErrorCode } from "./errors.js";
export { acceptsActivity, isActivityMediaType } from "./media-type.js";
export type { ClientOptions, RequestOptions, Signer } from "./options.js";
export type { Transport, TransportOptions, TransportRequest, TransportResponse } from "./transport.js";
