export { type Diagnostic, formatDiagnostic } from "./diagnostic.js";
export { type GenerateResult, generate } from "./generate.js";
export type { GenerateOptions, Progress } from "./options.js";
export type { ContextClient } from "./read/download.js";
export type { DefinitionInput } from "./read/index.js";
export { watch } from "./watch.js";
