// A breakdown's lines, as the terminal and the page name them.
import type { Breakdown } from "../../hedging/model.js";

const FLOW_WORDS: Readonly<Record<string, string>> = {
  unhedged: "claims less fees",
  accountValue: "today's account",
  riderFees: "rider fees",
  fees: "all fees",
  surrenderCharges: "surrender charges",
  liability: "liability at the horizon",
  left: "liability less spare assets, at that date",
  floor: "raised to the cash value",
};

export interface BreakdownLine {
  readonly label: string;
  readonly amount: number;
}

/** They add up to the total. Those that are 0, but for rounding, are left out. */
export function linesOf({ total, flows, gains, costs }: Breakdown): BreakdownLine[] {
  const named = (amounts: Breakdown["flows"], labelOf: (name: string) => string): BreakdownLine[] =>
    Object.entries(amounts).flatMap(([name, amount]) =>
      Math.abs(amount) <= 1e-12 * Math.abs(total) ? [] : { label: labelOf(name), amount },
    );
  return [
    ...named(flows, (name) => FLOW_WORDS[name] ?? name),
    ...named(gains, (name) => `hedge in ${name}`),
    ...named(costs, (name) => `costs in ${name}`),
  ];
}
