import type { MethodChoice } from "../../greeks/estimators.js";
import type { GreeksResults } from "../../greeks/report/results.js";
import { runGreeks } from "../../greeks/run.js";
import { loadGreeksSpec } from "../../greeks/schema.js";
import type { SpecSource } from "../../spec/load.js";
import { type Caller, overridesWith } from "./caller.js";

export interface GreeksChoices {
  /** Which estimators to run. By default, "best". */
  readonly methods?: MethodChoice;
}

export async function greeksRoute(source: SpecSource, choices: GreeksChoices, caller: Caller): Promise<GreeksResults> {
  const spec = await loadGreeksSpec(source, overridesWith(caller, choices, ["methods"]));
  return caller.withResources((resources) => runGreeks(spec, resources));
}
