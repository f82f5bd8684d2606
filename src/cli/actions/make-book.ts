import { existsSync } from "node:fs";
import { EXAMPLES, writeExampleBook, writeSyntheticBook } from "../../contracts/book/synthetic.js";
import { policiesText } from "../../contracts/book/words.js";
import { InputError } from "../../input/error.js";
import { SCHEMA_VERSION } from "../../io/stamp.js";
import { print } from "../context.js";
import type { OutputFlags } from "../flags.js";

interface MakeBookFlags extends OutputFlags {
  readonly policies: number;
  readonly seed: number;
  readonly funds?: readonly string[];
  readonly examples?: boolean;
  readonly force?: boolean;
}

export async function makeBookAction(path: string, flags: MakeBookFlags): Promise<void> {
  if (/\.(xlsx|arrow|feather|parquet)$/i.test(path))
    throw new InputError(`${path}: make-book writes CSV. End the name in .csv.`);
  if (existsSync(path) && !flags.force)
    throw new InputError(`${path} already exists. Choose another name, or give --force.`);
  await (flags.examples ? writeExampleBook(path) : writeSyntheticBook(path, flags.policies, flags.seed, flags.funds));
  const policies = flags.examples ? EXAMPLES.length : flags.policies;
  print(
    flags,
    { schemaVersion: SCHEMA_VERSION, policies, files: { book: path }, warnings: [] },
    () => `Wrote ${policiesText(policies)} to ${path}.`,
  );
}
