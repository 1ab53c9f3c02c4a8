import type { Command } from "commander";

/** Each command imports its implementation when it runs, so that none pays for another's dependencies. */
export const commands: readonly ((program: Command) => void)[] = [];
