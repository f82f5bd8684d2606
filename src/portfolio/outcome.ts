// From a valued book to the figures that are reported.

import type { Book } from "../contracts/book/load.js";
import { accountOf, type PolicyRow } from "../contracts/book/policy.js";
import { absenceWarnings, countNotes, maturedWarnings } from "../contracts/book/words.js";
import { doubtsAbout, plainNotes } from "../input/remarks.js";
import { SCHEMA_VERSION } from "../io/stamp.js";
import { monthText } from "../io/table/dates.js";
import { BLOCK_PATHS } from "../kernels/inner.js";
import { bookMarketWarnings } from "../markets/book-market-words.js";
import { mean } from "../math/moments.js";
import { tailSize } from "../risk/tail.js";
import type { Total } from "./distribution.js";
import type { Origin } from "./origin.js";
import type { CheckResult, GroupResult, PolicyCounts, PolicyCurve, PortfolioResult } from "./report/result.js";
import { moreScenarios, type PortfolioSettings } from "./schema.js";
import type { Portfolio } from "./simulate.js";
import type { BookPlan, PortfolioValues } from "./values.js";

export interface Outcome {
  readonly settings: PortfolioSettings;
  readonly file: Book;
  readonly origin: Origin;
  readonly book: Portfolio;
  readonly plan: BookPlan;
  readonly values: PortfolioValues;
  /** The full simulation's values, under `check`. */
  readonly checked: PortfolioValues | null;
  readonly pilotPathSteps: number;
  readonly curves: readonly PolicyCurve[];
}

/** Why a row has no liability at the horizon, or null if it has one. */
export function absenceOf({ policy }: PolicyRow, horizon: number): "matured" | "endsByHorizon" | null {
  if (policy.end <= 0) return "matured";
  return policy.end <= horizon ? "endsByHorizon" : null;
}

function shareOf(part: number, whole: number): number | null {
  return whole === 0 ? null : part / Math.abs(whole);
}

function curveError({ surrogate, nested }: PolicyCurve): number | null {
  if (!surrogate || !nested) return null;
  const sorted = nested.slice().sort();
  return shareOf(
    mean(nested.map((value, row) => Math.abs(surrogate[row] - value))),
    sorted[sorted.length - 1] - sorted[0],
  );
}

function checkOf({ plan, curves }: Outcome, total: GroupResult, checked: PortfolioValues): CheckResult {
  const nested = checked.total.summary(plan.level);
  const difference = (key: "mean" | "var" | "cvar"): number | null => shareOf(total[key] - nested[key], nested[key]);
  return {
    nested,
    differences: { mean: difference("mean"), var: difference("var"), cvar: difference("cvar") },
    pathSteps: checked.pathSteps,
    policies: curves.map((curve) => ({ id: curve.id, error: curveError(curve) })),
  };
}

export function resultOf(outcome: Outcome, files: PortfolioResult["files"]): PortfolioResult {
  const { settings, file, origin, book, plan, values, checked } = outcome;
  const groupOf = (members: readonly PolicyRow[], total: Total): GroupResult => ({
    policies: members.length,
    accountValue: accountOf(members),
    ...total.summary(plan.level),
  });
  const absent = (absence: ReturnType<typeof absenceOf>): PolicyRow[] =>
    file.rows.filter((row) => absenceOf(row, settings.horizonMonths) === absence);
  const ending = absent("endsByHorizon");
  const warnings = [
    ...origin.warnings,
    ...bookMarketWarnings(settings.market, origin.market),
    ...maturedWarnings(file),
    ...absenceWarnings(ending, "ending by the horizon, and so with no liability there"),
  ];
  const policies: PolicyCounts = {
    read: file.rows.length,
    valued: values.byMember.size,
    notSampled: book.members.length - values.byMember.size,
    matured: absent("matured").length,
    endsByHorizon: ending.length,
    unsupported: 0,
  };
  if (tailSize(plan.level, origin.scenarios.count) < 10) {
    warnings.push(
      `the tail holds fewer than 10 scenarios, so VaR, CVaR and their standard errors are rough. ${moreScenarios(settings)}`,
    );
  }
  const basisOf = (own = settings.mortality): string => own.table ?? "Makeham's law";
  const total = groupOf(book.members, values.total);
  return {
    schemaVersion: SCHEMA_VERSION,
    name: settings.name,
    method: settings.method,
    layout: file.layout,
    market: settings.market.type,
    mortality: { female: basisOf(settings.femaleMortality), male: basisOf(settings.maleMortality) },
    valuationMonth: monthText(file.valuationMonth),
    horizonMonths: settings.horizonMonths,
    level: plan.level,
    scenarios: origin.scenarios.count,
    simulatedScenarios: values.simulatedScenarios,
    innerPaths: Math.ceil(settings[settings.method].innerPaths / BLOCK_PATHS) * BLOCK_PATHS,
    pathSteps: values.pathSteps + outcome.pilotPathSteps,
    policies,
    total,
    products: [...values.byProduct]
      .sort(([a], [b]) => (a < b ? -1 : 1))
      .map(([product, sum]) => ({
        product,
        ...groupOf(
          book.members.filter((row) => row.product === product),
          sum,
        ),
      })),
    check: checked && checkOf(outcome, total, checked),
    files,
    notes: [...countNotes(book.members), ...plainNotes(file.notes), ...origin.notes],
    warnings: [...doubtsAbout(file.source, file.notes), ...warnings],
  };
}
