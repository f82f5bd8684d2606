// From flags to what a command works with, and from its result to the terminal.

import { withResources } from "../compute/resources.js";
import type { Caller } from "../library/routes/caller.js";
import { parseOverride } from "../spec/overrides.js";
import { flagOf } from "../text/wording.js";
import type { OutputFlags, SpecFlags } from "./flags.js";
import { makeObserver } from "./progress.js";

export function callerOf(flags: SpecFlags): Caller {
  const { set = [], seed } = flags;
  return {
    overrides: [
      ...set.map(parseOverride),
      ...(seed === undefined ? [] : [{ path: ["seed"], value: seed, source: "--seed" }]),
    ],
    nameOf: flagOf,
    note: (text) => void process.stderr.write(`${text}\n`),
    withResources: (work) => withResources(flags, makeObserver(), work),
  };
}

/** Warnings come after the text, where they stay in view, and only its `closing` follows them. */
export function print<Result extends { readonly schemaVersion: number; readonly warnings?: readonly string[] }>(
  { json }: OutputFlags,
  result: Result,
  format: (result: Result) => string,
  closing = "",
): void {
  process.stdout.write(`${json ? JSON.stringify(result, null, 2) : format(result)}\n`);
  for (const warning of result.warnings ?? []) process.stderr.write(`warning: ${warning}\n`);
  if (closing && !json) process.stdout.write(`\n${closing}\n`);
}
