// The one place where inner paths are counted. A book's are its sampled policies times their paths.

import { pathsIn } from "../../hedging/model.js";
import type { NearFloor } from "../../procedures/near-floor.js";
import { type ProxySettings, pilotOf, usesStageOne } from "../../proxies/kinds.js";
import type { Run } from "../run.js";

/** What one use of stage two simulates. */
export interface Effort {
  readonly scenarios: number;
  readonly innerPaths: number;
  /** Scenarios that got as many paths again. */
  readonly refined?: number;
  readonly nearFloor?: NearFloor;
  readonly audited: number;
}

export interface Spending {
  /** Both stages and the audit. Null where stage two is the user's own model. */
  readonly innerPathsSpent: number | null;
  /** Both stages, and the audit, as shares of what stage two's paths would cost in every scenario. */
  readonly budget: number;
  readonly auditBudget: number;
}

/** For one proxy and margin, out of `total` scenarios. */
export function spendingOf(
  { pipeline, model }: Pick<Run, "pipeline" | "model">,
  proxy: ProxySettings,
  effort: Effort,
  total: number,
): Spending {
  const { scenarios, innerPaths, refined = 0, nearFloor, audited } = effort;
  const isOwnModel = (pipeline.stageTwo.innerPaths ?? pipeline.stageTwo.budget) === undefined;
  const first = pilotOf(proxy, total) ?? {
    scenarios: usesStageOne(proxy) ? total : 0,
    innerPaths: pathsIn(model, { innerPaths: 0, ...pipeline.stageOne }),
  };
  const stageOne = isOwnModel ? 0 : first.scenarios * first.innerPaths;
  const paths = pathsIn(model, { policies: pipeline.stageTwo.policies, innerPaths });
  const [chosen, audit, standard] = [scenarios + refined, audited, total].map((count) => count * paths);
  const stageTwo = chosen + (nearFloor ? nearFloor.scenarios * nearFloor.policies * innerPaths : 0);
  return {
    innerPathsSpent: isOwnModel ? null : stageOne + stageTwo + audit,
    budget: (stageOne + stageTwo) / standard,
    auditBudget: audit / standard,
  };
}
