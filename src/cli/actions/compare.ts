import { InputError } from "../../input/error.js";
import { compare } from "../../pipeline/compare.js";
import { formatComparison } from "../../pipeline/report/comparison/text.js";
import { overridesOf, print, withResources } from "../context.js";
import type { SpecFlags } from "../flags.js";

interface CompareFlags extends SpecFlags {
  readonly vary?: readonly string[];
  readonly repeat?: number;
  readonly redraw?: boolean;
}

export async function compareAction(source: string, flags: CompareFlags): Promise<void> {
  const { vary, repeat: repeats, redraw = false } = flags;
  if (redraw && repeats === undefined) throw new InputError("--redraw needs --repeat N.");
  const request = {
    source,
    overrides: overridesOf(flags),
    vary,
    repeat: repeats === undefined ? null : { repeats, redraw },
  };
  print(flags, await withResources(flags, (resources) => compare(request, resources)), formatComparison);
}
