// From the rows of a file to the policies that have a liability at the horizon.

import type { PolicyRow } from "../contracts/book/policy.js";
import { InputError } from "../input/error.js";
import { deathProbabilities } from "../mortality/life-table.js";
import { loadMortality } from "../mortality/schema.js";
import type { PortfolioSettings } from "./schema.js";
import type { Member } from "./simulate.js";

export interface RowMember extends Member {
  readonly row: PolicyRow;
}

export async function membersOf(
  path: string,
  { rows, valuationMonth }: { readonly rows: readonly PolicyRow[]; readonly valuationMonth: number },
  settings: PortfolioSettings,
): Promise<RowMember[]> {
  const bases = {
    female: await loadMortality(settings.femaleMortality ?? settings.mortality, "female"),
    male: await loadMortality(settings.maleMortality ?? settings.mortality, "male"),
  };
  // A large book has few distinct lives, so they share their rates.
  const known = new Map<string, Float64Array>();
  return rows.flatMap((row) => {
    const { policy } = row;
    if (!policy || policy.end <= settings.horizonMonths) return [];
    const life = [
      Math.floor(policy.ageMonths / 12),
      Math.ceil(((policy.ageMonths % 12) + policy.end) / 12),
      Math.floor(policy.monthsInForce / 12),
    ] as const;
    const key = `${policy.sex} ${life}`;
    try {
      const deathRates =
        known.get(key) ?? deathProbabilities(bases[policy.sex], ...life, Math.floor(valuationMonth / 12));
      known.set(key, deathRates);
      return [{ row, policy, deathRates }];
    } catch (error) {
      throw error instanceof InputError ? new InputError(`${path}: row ${row.line}: ${error.message}`) : error;
    }
  });
}
