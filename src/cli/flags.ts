// The flags that mean the same in every command.

import { type Command, InvalidArgumentError, Option } from "commander";
import type { Backend } from "../compute/work.js";
import { VALUE_KINDS } from "../input/value-kinds.js";

export interface OutputFlags {
  readonly json?: boolean;
}

export interface WorkFlags extends OutputFlags {
  readonly out: string;
  readonly threads?: number;
  /** A Redis URL, which may hold a password. Empty means none. */
  readonly queue?: string;
  readonly backend?: Backend;
}

export interface SpecFlags extends WorkFlags {
  readonly set?: readonly string[];
  readonly seed?: number;
}

export function wholeNumber(low: number, high: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= low && Number(text) <= high) return Number(text);
    throw new InvalidArgumentError(`It must be a whole number from ${low} to ${high}.`);
  };
}

export function withOutputFlags(command: Command): Command {
  return command
    .option("--json", "print one JSON document, and nothing else")
    .option("--verbose", "show an error's stack trace");
}

/** For a command that reads returns from a user's file. */
export function withReadingFlags(command: Command): Command {
  const values = new Option("--values <kind>", "what the numbers are, where the file leaves that open");
  return command
    .addOption(values.choices(VALUE_KINDS))
    .option("--column <name>", "which fund to read, where the file has several")
    .option("--sheet <name>", "which sheet of a workbook to read, by name or number")
    .option("--allow-implausible", "only warn of returns that no fund could have");
}

/** For a command that reads scenarios. */
export function withScenarioFlags(command: Command): Command {
  const layout = new Option("--layout <name>", "whether each row is a scenario or each column, where that is open");
  return withReadingFlags(command).addOption(layout.choices(["wide", "transposed"]));
}

export function withThreadsFlag(command: Command): Command {
  return command.option("--threads <n>", "worker threads (default: every core)", wholeNumber(1, 256));
}

/** The URL is parsed later, because commander would quote a malformed one with its password. */
export function withQueueFlag(command: Command, description: string): Command {
  return command.addOption(new Option("--queue <url>", description).env("TAILNEST_QUEUE"));
}

export function withBackendFlag(command: Command): Command {
  return command.addOption(
    new Option("--backend <name>", "what runs the networks").choices(["wasm", "tensorflow"]).default("wasm"),
  );
}

/** For a command that simulates. */
function withWorkFlags(command: Command): Command {
  withThreadsFlag(command.option("--out <dir>", "the workspace", "."));
  return withOutputFlags(withQueueFlag(command, "simulate on the workers of this Redis"));
}

export function withOverrideFlags(command: Command): Command {
  return command
    .option(
      "--set <key.path=value>",
      "override a key with a YAML value (repeatable)",
      (text, earlier: string[] = []) => [...earlier, text],
    )
    .option("--seed <n>", "override the seed", wholeNumber(0, Number.MAX_SAFE_INTEGER));
}

/** For a command that simulates what a file of settings describes. */
export function withSpecFlags(command: Command): Command {
  return withWorkFlags(withOverrideFlags(command));
}

export function withPipelineFlags(command: Command): Command {
  return withBackendFlag(
    withSpecFlags(command.argument("<pipeline>", "a YAML or JSON file, or a built-in pipeline such as gmwb-quick")),
  );
}
