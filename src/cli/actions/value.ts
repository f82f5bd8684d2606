import { valueRoute } from "../../library/routes/value.js";
import { formatBook } from "../../value/book/text.js";
import { formatValue } from "../../value/report/text.js";
import type { ValueOptions } from "../../value/run.js";
import { callerOf, print } from "../context.js";
import type { SpecFlags } from "../flags.js";

export async function valueAction(source: string, flags: SpecFlags & ValueOptions): Promise<void> {
  print(flags, await valueRoute(source, flags, callerOf(flags)), (result) =>
    "products" in result ? formatBook(result) : formatValue(result),
  );
}
