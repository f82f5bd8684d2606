import type { SpecSource } from "../../spec/load.js";
import type { BookResult } from "../../value/book/result.js";
import type { ValueResult } from "../../value/report/result.js";
import { runValue, type ValueOptions } from "../../value/run.js";
import { loadValueSpec } from "../../value/schema.js";
import type { Caller } from "./caller.js";

export async function valueRoute(
  source: SpecSource,
  choices: ValueOptions,
  caller: Caller,
): Promise<ValueResult | BookResult> {
  const spec = await loadValueSpec(source, caller.overrides);
  return caller.withResources((resources) => runValue(spec, resources, choices));
}
