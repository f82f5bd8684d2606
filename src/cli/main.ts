#!/usr/bin/env node
import { inspect } from "node:util";
import { CommanderError } from "commander";
import { hideCredentials } from "../compute/queue/address.js";
import { InputError } from "../input/error.js";
import { isDoubt } from "../input/remarks.js";
import { asCommand } from "../library/scope.js";
import { guardOutput } from "./output.js";
import { makeProgram } from "./program.js";

// Exiting, where the default would die at once, lets unfinished files be removed.
for (const [signal, code] of [
  ["SIGINT", 130],
  ["SIGTERM", 143],
] as const) {
  process.on(signal, () => {
    // A command that listens for the signal stops in its own way.
    if (process.listenerCount(signal) > 1) return;
    process.stderr.write("\ninterrupted. Finished work is saved: run the same command again to resume.\n");
    process.exit(code);
  });
}
guardOutput();

function printRemark(text: string): void {
  process.stderr.write(`${isDoubt(text) ? "warning: " : ""}${text}\n`);
}

try {
  await asCommand(printRemark, () => makeProgram().parseAsync());
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : 2;
  } else {
    const isVerbose = process.argv.includes("--verbose");
    const message = isVerbose ? inspect(error) : `error: ${error instanceof Error ? error.message : error}`;
    console.error(hideCredentials(message));
    process.exitCode = error instanceof InputError ? 2 : 1;
  }
}
