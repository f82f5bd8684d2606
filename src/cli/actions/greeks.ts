import type { MethodChoice } from "../../greeks/estimators.js";
import { formatGreeks } from "../../greeks/report/text.js";
import { runGreeks } from "../../greeks/run.js";
import { loadGreeksSpec } from "../../greeks/schema.js";
import { overridesOf, print, withResources } from "../context.js";
import type { SpecFlags } from "../flags.js";

interface GreeksFlags extends SpecFlags {
  readonly methods?: MethodChoice;
}

export async function greeksAction(source: string, flags: GreeksFlags): Promise<void> {
  const methods = flags.methods ? [{ path: ["methods"], value: flags.methods, source: "--methods" }] : [];
  const spec = await loadGreeksSpec(source, [...overridesOf(flags), ...methods]);
  print(flags, await withResources(flags, (resources) => runGreeks(spec, resources)), formatGreeks);
}
