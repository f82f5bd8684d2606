// A settlement's parts, by name.
import type { Breakdown } from "../model.js";
import { FLOW, FLOWS } from "./ledger.js";
import type { LoadedBook } from "./load.js";

export function explain({ setup, roll, instruments, accounts, lastMonth }: LoadedBook, parts: Float64Array): Breakdown {
  const { reserve } = setup;
  const gainsAt = FLOWS + setup.products;
  const named = (names: readonly string[], first: number, starts: readonly number[] = []): Record<string, number> =>
    Object.fromEntries(names.map((name, at) => [name, parts[first + at] + (starts[at] ?? 0)]));
  const [floor, bias] = parts.subarray(-2);
  const flows = reserve
    ? {
        ...{ accountValue: reserve.accountValue, claims: parts[FLOW.claims], fees: parts[FLOW.fees] },
        ...{ expenses: parts[FLOW.expenses], surrenderCharges: parts[FLOW.charges], left: parts[FLOW.left], floor },
      }
    : {
        claims: parts[FLOW.claims],
        riderFees: parts[FLOW.fees],
        ...(setup.months < lastMonth && { liability: parts[FLOW.left] }),
      };
  const [gains, costs] = [named(instruments, gainsAt), named(instruments, gainsAt + instruments.length)];
  return {
    total: [flows, gains, costs].flatMap(Object.values).reduce((sum, amount) => sum + amount),
    ...{ flows, gains, costs },
    products: named(roll.productNames, FLOWS, reserve ? accounts : []),
    costBias: Number.isNaN(bias) ? null : bias,
  };
}
