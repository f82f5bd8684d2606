import { InputError } from "../../input/error.js";
import { type CompareRequest, compare } from "../../pipeline/compare.js";
import type { Comparison } from "../../pipeline/report/comparison/results.js";
import { pipelineKind } from "../../pipeline/spec/load.js";
import { type SpecSource, sourceName } from "../../spec/load.js";
import type { Caller } from "./caller.js";
import { pipelineOf } from "./stages.js";

export interface CompareChoices {
  /** Each is "key=first,second". */
  readonly vary?: readonly string[];
  /** How many times to repeat each procedure, beside a standard run of equal budget. */
  readonly repeat?: number;
  /** Whether each repetition has new outer scenarios. */
  readonly redraw?: boolean;
}

export async function compareRoute(source: SpecSource, choices: CompareChoices, caller: Caller): Promise<Comparison> {
  const { vary, repeat: repeats, redraw = false } = choices;
  if (redraw && repeats === undefined)
    throw new InputError(`${caller.nameOf("redraw")} needs ${caller.nameOf("repeat")}, the number of repetitions.`);
  const request: CompareRequest = {
    source: sourceName(pipelineKind, source),
    overrides: caller.overrides,
    load: (_, overrides = []) => pipelineOf(source, overrides, caller),
    vary,
    repeat: repeats === undefined ? null : { repeats, redraw },
  };
  return caller.withResources((resources) => compare(request, resources));
}
