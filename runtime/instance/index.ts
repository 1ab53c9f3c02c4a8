export type { Instance, InstanceOptions, Stored } from "./api.js";
export { escapeHtml, htmlToText, type SanitizeOptions, sanitizeHtml } from "./html/sanitize.js";
export { createInstance } from "./instance.js";
export type { Attachment, PollInput, PostInput, Visibility } from "./posting/input.js";
export type { SkippedRow } from "./upkeep/block-list.js";
export type { DomainBlocks, ImportedBlocks } from "./upkeep/domain-blocks.js";
