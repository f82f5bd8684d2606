import { formatValue } from "../../value/report/text.js";
import { runValue } from "../../value/run.js";
import { loadValueSpec } from "../../value/schema.js";
import { overridesOf, print, withResources } from "../context.js";
import type { SpecFlags } from "../flags.js";

export async function valueAction(source: string, flags: SpecFlags & { readonly fairFee?: boolean }): Promise<void> {
  const spec = await loadValueSpec(source, overridesOf(flags));
  print(flags, await withResources(flags, (resources) => runValue(spec, resources, flags)), formatValue);
}
