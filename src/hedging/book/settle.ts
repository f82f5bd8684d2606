// From ledgers to a scenario's figure: its loss, or its reserve. Costs, the greatest deficiency and the floor are not
// linear in the policies, so they come only here.
import { jackknifeBias, jackknifeError } from "../../risk/jackknife.js";
import { GROUPS } from "../plan.js";
import { LAST_PARTS } from "../reserve-parts.js";
import { FLOWS } from "./ledger.js";
import type { Outer } from "./outer.js";
import type { Setup } from "./setup.js";

export interface Settlement {
  readonly figure: number;
  /** The figure before a reserve's floor. */
  readonly unfloored: number;
  /** A ledger's row up to the deciding month; each instrument's gains, negated, and costs; and the LAST_PARTS. */
  readonly parts: Float64Array;
  /** Of all instruments, up to that month. */
  readonly costs: number;
}

export function partCount({ products, hedge, reserve }: Setup): number {
  return FLOWS + products + 2 * hedge.instruments.length - (reserve ? LAST_PARTS.noise : LAST_PARTS.floor);
}

export function settle(outer: Outer, ledger: Float64Array): Settlement {
  const { periods, width, instruments } = outer.layout;
  const { reserve } = outer.setup;
  const { gains, costs } = outer.trade(ledger);
  let [sum, greatest, deciding] = [0, Number.NEGATIVE_INFINITY, 0];
  for (let period = 0; period < periods; period++) {
    for (let flow = 0; flow < FLOWS; flow++) sum += ledger[period * width + flow];
    for (let at = period * instruments; at < (period + 1) * instruments; at++) sum += costs[at] - gains[at];
    // A sum that is not a number must not be passed over.
    if (!(sum <= greatest)) [greatest, deciding] = [sum, period];
  }
  const parts = new Float64Array(partCount(outer.setup));
  let paid = 0;
  for (let period = 0; period <= deciding; period++) {
    for (let at = 0; at < width; at++) parts[at] += ledger[period * width + at];
    for (let at = 0; at < instruments; at++) {
      parts[width + at] -= gains[period * instruments + at];
      parts[width + instruments + at] += costs[period * instruments + at];
      paid += costs[period * instruments + at];
    }
  }
  const unfloored = greatest + (reserve?.accountValue ?? 0);
  const figure = reserve ? Math.max(reserve.cashValue, unfloored) : unfloored;
  parts[parts.length + LAST_PARTS.floor] = figure - unfloored;
  return { figure, unfloored, parts, costs: paid };
}

/** What a job gives for some scenarios. */
export interface Outcomes {
  readonly losses: Float64Array;
  readonly leftOutLosses: Float64Array;
  readonly unhedgedLosses: Float64Array;
  readonly parts: Float64Array;
}

export function emptyOutcomes(setup: Setup, count: number): Outcomes {
  const table = (width: number): Float64Array => new Float64Array(count * width);
  return { losses: table(1), leftOutLosses: table(GROUPS), unhedgedLosses: table(1), parts: table(partCount(setup)) };
}

/**
 * Writes one scenario's row of the outcomes. `ledgers` holds each group's own estimate of the book less its centres,
 * whose sum is `centres`, and `sizes` are the groups' sizes. A label needs only its figure.
 */
export function settleGroups(
  outer: Outer,
  ledgers: Float64Array,
  centres: Float64Array,
  sizes: readonly number[],
  outcomes: Outcomes,
  row: number,
  isLabel: boolean,
): void {
  const { size, positionsAt } = outer.layout;
  const whole = sizes.reduce((sum, own) => sum + own);
  const ledger = new Float64Array(size);
  function combine(leftOut: number): Float64Array {
    ledger.fill(0).set(centres);
    for (let group = 0; group < GROUPS; group++) {
      const share = group === leftOut ? 0 : sizes[group] / (whole - (sizes[leftOut] ?? 0));
      for (let at = 0; share > 0 && at < size; at++) ledger[at] += share * ledgers[group * size + at];
    }
    return ledger;
  }
  const settled = settle(outer, combine(GROUPS));
  const { figure, unfloored, parts, costs } = settled;
  outcomes.losses[row] = figure;
  if (isLabel) return;
  outcomes.unhedgedLosses[row] = settle(outer, ledger.fill(0, positionsAt)).figure;
  const others = sizes.map((own, group) => (own % whole === 0 ? settled : settle(outer, combine(group))));
  const leftOutCosts = others.map((other) => other.costs);
  const costBias = jackknifeBias(costs, leftOutCosts, sizes) ?? Number.NaN;
  // A reserve at its floor would be there with lower costs too.
  parts[parts.length + LAST_PARTS.costBias] = figure > unfloored && !Number.isNaN(costBias) ? 0 : costBias;
  if (outer.setup.reserve)
    parts[parts.length + LAST_PARTS.noise] = jackknifeError(others.map((other) => other.unfloored));
  outcomes.leftOutLosses.set(
    others.map((other) => other.figure),
    row * GROUPS,
  );
  outcomes.parts.set(parts, row * parts.length);
}
