export { createListener, createMiddleware, type ListenerOptions, type MiddlewareOptions } from "./mount.js";
