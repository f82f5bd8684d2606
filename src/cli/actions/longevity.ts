import { type LongevityChoices, longevityRoute } from "../../library/routes/longevity.js";
import { formatLongevity } from "../../longevity/report/text.js";
import { callerOf, print } from "../context.js";
import type { SpecFlags } from "../flags.js";

export async function longevityAction(source: string, flags: SpecFlags & LongevityChoices): Promise<void> {
  print(flags, await longevityRoute(source, flags, callerOf(flags)), formatLongevity);
}
