// Results as tables for a terminal.

import type { TailEstimate } from "../../procedures/estimate.js";
import { formatCount, formatFixed, formatPercent, formatShare, formatTable, moneyFormat } from "../../text/format.js";
import { isTrusted, type LevelResults, type MarginResult, pickAnswer, type Results } from "./results.js";
import { formatShift } from "./warnings.js";

type Money = ReturnType<typeof moneyFormat>;

/** Drops the columns in which no row has a figure. */
export function tableOf(header: readonly string[], rows: readonly (readonly string[])[]): string {
  const shown = header.flatMap((_, column) =>
    rows.some((row) => !["", "-"].includes(row[column] ?? "")) ? [column] : [],
  );
  const left = [0, shown.indexOf(header.indexOf("audit"))];
  return formatTable(
    [header, ...rows].map((row) => shown.map((column) => row[column] ?? "")),
    left,
  );
}

function errorTable({ proxies }: Results): string {
  const rows = proxies.map(({ name, parameters, errors, blend, effectiveSampleSize }) => [
    name,
    formatCount(parameters),
    ...[errors?.train, errors?.test, errors?.true].map((error) => formatFixed(error, 4)),
    moneyFormat(10 * (errors?.trueRmse ?? 0))(errors?.trueRmse),
    formatFixed(blend?.weight, 2),
    formatCount(effectiveSampleSize),
  ]);
  const header = [
    "proxy",
    "parameters",
    "train error",
    "test error",
    "true error",
    "true RMSE",
    "label weight",
    "effective paths",
  ];
  const table = tableOf(header, rows);
  return proxies.some(({ errors }) => errors)
    ? `${table}\nErrors are mean squares, over the variance of the training labels.${proxies.some(({ blend }) => blend) ? " A blend's train and test errors are from before blending." : ""}`
    : table;
}

function estimateCells(
  estimate: { readonly [Key in keyof TailEstimate]?: TailEstimate[Key] | null },
  money: Money,
): string[] {
  const interval = estimate.cvarInterval?.map(money).join(" to ") ?? "-";
  return [...[estimate.var, estimate.cvar, estimate.cvarStandardError, estimate.cvarBias].map(money), interval];
}

/** The audit's finding in a few words. */
export function auditVerdict({ audit, adequate }: MarginResult, money: Money): string {
  const parts = adequate === undefined ? [] : [adequate ? "adequate" : "INADEQUATE"];
  if (audit)
    parts.push(
      audit.passed ? "ok" : `LOW by ${formatShift(audit, money)}, ${formatCount(Math.max(1, audit.missed))} missed`,
    );
  return parts.join(", ");
}

function levelTable(results: LevelResults): string {
  const { level, truth, standard, proxies } = results;
  const answer = pickAnswer(results);
  const money = moneyFormat(truth?.cvar ?? answer?.estimate.cvar ?? standard?.cvar ?? 0);
  const rows = proxies.flatMap(({ name, margins }) =>
    margins.map((result, index) => [
      index === 0 ? name : "",
      formatShare(result.margin),
      formatCount(result.scenarios),
      formatPercent(result.tailMatch),
      ...estimateCells(result, money),
      formatPercent(result.budget),
      result.audit ? formatPercent(result.auditBudget) : "-",
      formatFixed(result.spearman, 2),
      formatCount(result.effectiveSampleSize),
      auditVerdict(result, money),
    ]),
  );
  if (standard)
    rows.unshift(["standard", "", "all", formatPercent(standard.tailMatch), ...estimateCells(standard, money)]);
  if (truth) rows.unshift(["truth", "", "", "", ...estimateCells(truth, money)]);
  const header = [
    "procedure",
    "margin",
    "scenarios",
    "tail found",
    "VaR",
    "CVaR",
    "s.e.",
    "bias",
    "95% interval",
    "budget",
    "+audit",
    "Spearman",
    "effective paths",
    "audit",
  ];
  const lines = [`At the ${formatShare(level)} level`, tableOf(header, rows)];
  if (answer) {
    const { proxy, estimate } = answer;
    const doubt = isTrusted(estimate) ? "" : " DO NOT RELY ON IT: it failed its checks.";
    lines.push(
      "",
      `CVaR ${money(estimate.cvar)} (95% interval ${estimate.cvarInterval.map(money).join(" to ")}) and VaR ${money(estimate.var)}, ` +
        `by ${proxy.name} at a margin of ${formatShare(estimate.margin)}, for ${formatPercent(estimate.budget)} of the standard budget.${doubt}`,
    );
  }
  return lines.join("\n");
}

export function formatResults(results: Results): string {
  const { name, scenarios, files, levels, proxies } = results;
  const hasEstimates = levels.some(
    (level) =>
      level.truth || level.standard || level.proxies.some(({ margins }) => margins.some(({ cvar }) => cvar !== null)),
  );
  const { models, ...plainFiles } = files;
  const paths = files.report
    ? Object.entries(plainFiles)
    : [["dataset", files.dataset], ["rerun", files.rerun], ...Object.entries(models ?? {})];
  return [
    `${name}: ${formatCount(scenarios)} scenarios`,
    ...(proxies.length > 0 ? [errorTable(results)] : []),
    ...(hasEstimates ? levels.map(levelTable) : []),
    formatTable(
      paths.filter((entry): entry is [string, string] => entry[1] !== null),
      [0, 1],
    ),
    ...(files.rerun && !pickAnswer(results)
      ? [
          `Next, run the scenarios in ${files.rerun} through your model at full accuracy, and give their losses as stageTwo.lossFile.`,
        ]
      : []),
  ].join("\n\n");
}
