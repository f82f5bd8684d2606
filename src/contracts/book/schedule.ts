import type { Period, Schedule } from "../../kernels/book.js";
import type { Policy } from "./policy.js";
import { isAnniversary, isPayday } from "./policy-step.js";

/**
 * A policy's terms from month `horizon` on, for the kernel, with values as of that month. `survival` counts from the
 * valuation date. A period's rider fees are their expectation given the fund at its start, which is exact.
 */
export function scheduleOf(policy: Policy, survival: Float64Array, riskFreeRate: number, horizon: number): Schedule {
  const { death, living, count, fee, riderFee, end } = policy;
  const periods: Period[] = [];
  const months = new Float32Array(2 * (end - horizon));
  const monthlyDiscount = Math.exp(-riskFreeRate);
  let [weight, startWeight, kept, feeValue] = [count, count, 1, 0];
  for (let month = horizon + 1, at = 0; month <= end; month++, at += 2) {
    weight *= monthlyDiscount;
    feeValue += (startWeight * survival[month - 1] * kept * riderFee) / 12;
    kept *= 1 - fee / 12;
    months[at] = kept;
    months[at + 1] = weight * (survival[month - 1] - survival[month]);
    const [grows, pays] = [isAnniversary(policy, month), isPayday(policy, month)];
    if (!grows && !pays) continue;
    const [growingDeath, growingLiving] = grows ? [death, living] : [null, null];
    periods.push({
      end: month - horizon,
      kept,
      feeValue,
      weight: weight * survival[month],
      paysOnDeath: Number(death !== null),
      deathGrowth: 1 + (growingDeath?.rollUp ?? 0),
      deathRatchet: Number(growingDeath?.ratchets ?? false),
      livingGrowth: 1 + (growingLiving?.rollUp ?? 0),
      livingRatchet: Number(growingLiving?.ratchets ?? false),
      withdrawalRate: growingLiving?.withdrawalRate ?? 0,
      paysBase: Number(pays && living !== null && living.benefit !== "withdrawal"),
      paysBalance: Number(pays && living?.benefit === "withdrawal"),
    });
    [startWeight, kept, feeValue] = [weight, 1, 0];
  }
  return { periods, months };
}
