// What stands for a book's policies in the stamp of a stored stage.

import type { LivingRider, Policy } from "../../contracts/book/policy.js";
import { checksum } from "../../io/checksum.js";
import type { Roll } from "./sampling.js";

type Term = Exclude<keyof Policy | keyof LivingRider | keyof NonNullable<Policy["death"]>, "deathRates">;

/** Every term, in one order however a policy was put together. Another order would outdate users' stored stages. */
const TERMS = Object.keys({
  ...{ holdings: 0, amounts: 0, account: 0, count: 0, fee: 0, riderFee: 0, death: 0, living: 0 },
  ...{ amount: 0, rollUp: 0, ratchets: 0, benefit: 0, feeOnBase: 0 },
  ...{ withdrawalRate: 0, balance: 0, withdrawalAge: 0, annuityRate: 0 },
  ...{ sex: 0, ageMonths: 0, ageDays: 0, valuationMonth: 0, monthsInForce: 0 },
  ...{ isAnniversaryDue: 0, maturity: 0, end: 0 },
} satisfies Record<Term, 0>);

function* partsOf({ policies, products, productNames }: Roll): Generator<NodeJS.ArrayBufferView | string> {
  yield JSON.stringify(productNames);
  yield products;
  for (const policy of policies) {
    yield JSON.stringify(policy, TERMS);
    yield policy.deathRates;
  }
}

export function digestRoll(roll: Roll): string {
  return checksum(partsOf(roll)).toString("hex");
}
