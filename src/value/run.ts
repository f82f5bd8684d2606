import type { Resources } from "../compute/work.js";
import { InputError } from "../input/error.js";
import type { BookResult } from "./book/result.js";
import { valueBook } from "./book/run.js";
import { valueContract } from "./contract.js";
import type { ValueResult } from "./report/result.js";
import type { ValueSpec } from "./schema.js";

export interface ValueOptions {
  /** Whether to find the fee that pays for the guarantees too. */
  readonly fairFee?: boolean;
  /** The id of a policy whose months to write out. */
  readonly trace?: string;
}

export async function runValue(
  spec: ValueSpec,
  resources: Resources,
  options: ValueOptions = {},
): Promise<ValueResult | BookResult> {
  if ("book" in spec) return valueBook(spec, resources, options);
  if (options.trace !== undefined)
    throw new InputError("--trace follows one policy of a book, but this spec has a contract.");
  return valueContract(spec, resources, options);
}
