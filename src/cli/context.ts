// From flags to what a command works with, and from its result to the terminal.

import { withResources as lendResources } from "../compute/resources.js";
import type { Resources } from "../compute/work.js";
import { type Override, parseOverride } from "../spec/overrides.js";
import type { OutputFlags, SpecFlags, WorkFlags } from "./flags.js";
import { makeObserver } from "./progress.js";

export function overridesOf({ set = [], seed }: SpecFlags): Override[] {
  return [
    ...set.map(parseOverride),
    ...(seed === undefined ? [] : [{ path: ["seed"], value: seed, source: "--seed" }]),
  ];
}

export function withResources<Result>(
  flags: WorkFlags,
  work: (resources: Resources) => Promise<Result>,
): Promise<Result> {
  return lendResources(flags, makeObserver(), work);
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
