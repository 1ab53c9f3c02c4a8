export type { Announcement } from "./announcements.js";
export { type BroadcastOptions, type BroadcastProgress, type BroadcastResult, broadcastSite } from "./broadcast.js";
export { type BuildOptions, type BuildResult, buildSite } from "./build.js";
export { hideReactions, removePosts } from "./remove.js";
export type { SiteOptions } from "./server.js";
export type { WrittenSite } from "./write.js";
