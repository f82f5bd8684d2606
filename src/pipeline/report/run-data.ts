import type { Trace } from "../../hedging/model.js";
import type { EpochErrors } from "../../proxies/proxy.js";
import type { Split } from "../../proxies/split.js";
import type { Assumption } from "../../report/basis.js";
import type { Provenance } from "../../report/page.js";
import type { Results } from "./results.js";

/** One of the worst scenarios. */
export interface WorstPath extends Trace {
  /** The user's id, or the scenario's number. */
  readonly label: string;
  readonly loss: number;
}

/** A step of the run. `seconds` is from when it was last computed, and null if that is not known. */
export interface StepTime {
  /** "stage one" (or "scenarios" without it), "proxy <name>", "stage two", "standard procedure" or "true losses". */
  readonly step: string;
  readonly seconds: number | null;
  /** Whether this run found its result already stored. */
  readonly reused: boolean;
}

/** All that the reports of one run show. Arrays of losses have one entry for each scenario. */
export interface RunData extends Provenance {
  readonly results: Results;
  /** The contract and market in a few words. */
  readonly subject: string;
  readonly assumptions: readonly Assumption[];
  /** Those of the warnings that do not bear on the answer. */
  readonly asides: readonly string[];
  readonly threads: number;
  readonly times: readonly StepTime[];
  readonly ids: readonly string[] | null;
  /** Null with `truth: { method: none }`. */
  readonly trueLosses: Float64Array | null;
  /** The noisy labels. Null where no proxy needs stage one. */
  readonly stageOneLosses: Float64Array | null;
  /** The rows that the proxies trained on, where they had labels. */
  readonly split?: Split;
  /** The accurate losses, each with the most inner paths that it got. NaN where a scenario was not simulated. */
  readonly stageTwoLosses: Float64Array;
  readonly standardLosses: Float64Array | null;
  /** Null where the losses come from the user's own model. */
  readonly unhedgedLosses: Float64Array | null;
  /** In the order of `results.proxies`. */
  readonly proxies: readonly {
    readonly name: string;
    readonly losses: Float64Array;
    readonly history: readonly EpochErrors[];
  }[];
  /** The worst first. */
  readonly worstPaths: readonly WorstPath[];
}
