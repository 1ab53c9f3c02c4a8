export { openDatabase } from "../storage/open.js";
export { createListener, createMiddleware, type ListenerOptions, type MiddlewareOptions } from "./mount.js";
