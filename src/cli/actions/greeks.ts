import { formatGreeks } from "../../greeks/report/text.js";
import { type GreeksChoices, greeksRoute } from "../../library/routes/greeks.js";
import { callerOf, print } from "../context.js";
import type { SpecFlags } from "../flags.js";

export async function greeksAction(source: string, flags: SpecFlags & GreeksChoices): Promise<void> {
  print(flags, await greeksRoute(source, flags, callerOf(flags)), formatGreeks);
}
