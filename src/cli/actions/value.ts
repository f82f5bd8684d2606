import { formatBook } from "../../value/book/text.js";
import { formatValue } from "../../value/report/text.js";
import { runValue, type ValueOptions } from "../../value/run.js";
import { loadValueSpec } from "../../value/schema.js";
import { overridesOf, print, withResources } from "../context.js";
import type { SpecFlags } from "../flags.js";

export async function valueAction(source: string, flags: SpecFlags & ValueOptions): Promise<void> {
  const spec = await loadValueSpec(source, overridesOf(flags));
  print(flags, await withResources(flags, (resources) => runValue(spec, resources, flags)), (result) =>
    "products" in result ? formatBook(result) : formatValue(result),
  );
}
