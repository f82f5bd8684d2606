// The one place where inner paths are counted.
import { type ProxySettings, pilotOf, usesStageOne } from "../../proxies/kinds.js";
import type { Pipeline } from "../spec/pipeline.js";

/** What one use of stage two simulates. */
export interface Effort {
  readonly scenarios: number;
  readonly innerPaths: number;
  /** Scenarios that got as many paths again. */
  readonly refined?: number;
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
export function spendingOf(pipeline: Pipeline, proxy: ProxySettings, effort: Effort, total: number): Spending {
  const { scenarios, innerPaths, refined = 0, audited } = effort;
  const isOwnModel = (pipeline.stageTwo.innerPaths ?? pipeline.stageTwo.budget) === undefined;
  const first = pilotOf(proxy, total) ?? {
    scenarios: usesStageOne(proxy) ? total : 0,
    innerPaths: pipeline.stageOne.innerPaths ?? 0,
  };
  const stageOne = isOwnModel ? 0 : first.scenarios * first.innerPaths;
  const [stageTwo, audit, standard] = [scenarios + refined, audited, total].map((count) => count * innerPaths);
  return {
    innerPathsSpent: isOwnModel ? null : stageOne + stageTwo + audit,
    budget: (stageOne + stageTwo) / standard,
    auditBudget: audit / standard,
  };
}
