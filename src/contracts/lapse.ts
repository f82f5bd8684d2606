// The lapse formula of the NAIC's Valuation Manual 21, with the base rates of Dang (2021), equations 3.4 and 3.5.

export type Lapse = "none" | "static" | "dynamic";

export const SURRENDER_MONTHS = 84;
/** By the month, before and after those months. */
export const BASE_LAPSE_RATES = [0.00417, 0.00833];

/** The share of policies that lapse between `month` and the next, before any dynamic multiplier. */
export function baseLapseRate(lapse: Lapse, month: number): number {
  if (lapse === "none") return 0;
  return BASE_LAPSE_RATES[month < SURRENDER_MONTHS ? 0 : 1];
}

function rawMultiplier(guarantee: number, fund: number): number {
  return 1 - 1.25 * (guarantee / fund - 1.1);
}

/** The share of policies that stay from `month` to the next. Fewer leave when the guarantee is worth more. */
export function persistence(lapse: Lapse, month: number, guarantee: number, fund: number): number {
  const multiplier = lapse === "dynamic" ? Math.min(1, Math.max(0.5, rawMultiplier(guarantee, fund))) : 1;
  return 1 - multiplier * baseLapseRate(lapse, month);
}

/** The derivative of `persistence` by the ratio G / F. */
export function persistenceSlope(lapse: Lapse, month: number, guarantee: number, fund: number): number {
  if (lapse !== "dynamic") return 0;
  const multiplier = rawMultiplier(guarantee, fund);
  return multiplier > 0.5 && multiplier < 1 ? 1.25 * baseLapseRate(lapse, month) : 0;
}

/** The share in force at months 0 to T under the base rates. */
export function staticInForce(lapse: Lapse, months: number): Float64Array {
  const inForce = new Float64Array(months + 1).fill(1);
  for (let month = 0; month < months; month++) inForce[month + 1] = inForce[month] * (1 - baseLapseRate(lapse, month));
  return inForce;
}
