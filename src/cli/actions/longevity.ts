import { loadLongevity } from "../../longevity/load.js";
import { formatLongevity } from "../../longevity/report/text.js";
import { runLongevity } from "../../longevity/run.js";
import { overridesOf, print, withResources } from "../context.js";
import type { SpecFlags } from "../flags.js";

export async function longevityAction(source: string, flags: SpecFlags & { readonly study?: boolean }): Promise<void> {
  const task = await loadLongevity(source, overridesOf(flags), { study: flags.study });
  print(flags, await withResources(flags, (resources) => runLongevity(task, resources)), formatLongevity);
}
