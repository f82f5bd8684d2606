import type { Estimate } from "../risk/estimate.js";

export const PARTS = ["value", "guarantee", "fees", "net", "income", "account", "direct"] as const;

/**
 * Risk-neutral present values.
 * - `guarantee`: what the insurer pays from its own pocket. `fees`: what it earns. `net`: the first less the second.
 * - `value`: all that the policyholder receives, as the premium less every fee, plus the guarantee.
 * - `direct`: the same thing by adding up the payments, which are `income`, the withdrawals, and `account`, the rest.
 */
export type Values<Figure = Estimate> = Readonly<Record<(typeof PARTS)[number], Figure>>;

export function valuesFrom<Figure>(figure: (part: (typeof PARTS)[number], place: number) => Figure): Values<Figure> {
  return Object.fromEntries(PARTS.map((part, place) => [part, figure(part, place)])) as Values<Figure>;
}
