#!/usr/bin/env node
import { Command, CommanderError } from "commander";
import manifest from "../package.json" with { type: "json" };
import { FedloomError } from "../runtime/model/errors.js";
import { withAstoolArguments } from "./astool-arguments.js";
import { commands } from "./commands.js";

/** An operating system's refusal, such as a missing file or a port in use, is the user's to mend: no stack trace. */
function isSystemError(error: unknown): error is NodeJS.ErrnoException {
  return error instanceof Error && "syscall" in error;
}

const program: Command = new Command("fedloom")
  .description(manifest.description)
  .version(manifest.version)
  .showHelpAfterError("Add --help to see how the command is called.")
  .exitOverride();
for (const addCommand of commands) addCommand(program);

// A reader such as `head` may close the pipe early.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
});

try {
  await program.parseAsync(withAstoolArguments(process.argv.slice(2)), { from: "user" });
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : 2;
  } else if (error instanceof FedloomError || isSystemError(error)) {
    console.error(`error: ${error.message} [${error.code}]`);
    process.exitCode = 1;
  } else {
    throw error;
  }
}
