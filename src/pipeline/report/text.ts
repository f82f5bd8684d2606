// Results for a terminal of 80 columns.

import {
  formatCount,
  formatFixed,
  formatInterval,
  formatPercent,
  formatShare,
  formatTable,
  threeFigures,
} from "../../text/format.js";
import { wrapped } from "../../text/wording.js";
import { formatReserve } from "./reserve.js";
import {
  answersOf,
  type Estimated,
  isEstimated,
  type LevelResults,
  type MarginResult,
  moneyOf,
  type Results,
  shownBudget,
  shownErrors,
} from "./results.js";
import { directionWords, otherProxyWarnings, verdictOf } from "./warnings.js";

export const WIDTH = 80;
const LONGEST_NAME = 20;
/** What the standard procedure is usually run with. */
const STANDARD_PATHS = 1000;

/** Drops the columns in which no row has a figure, and then the `spare` ones in turn while it is too wide. */
export function tableOf(
  header: readonly string[],
  rows: readonly (readonly string[])[],
  spare: readonly string[] = [],
): string {
  const filled = [...header.keys()].filter((column) => rows.some((row) => !["", "-"].includes(row[column] ?? "")));
  for (let dropped = 0; ; dropped++) {
    const shown = filled.filter((column) => !spare.slice(0, dropped).includes(header[column]));
    const cells = [header, ...rows].map((row) => shown.map((column) => row[column] ?? ""));
    const table = formatTable(cells, [0, shown.indexOf(header.indexOf("checks"))]);
    if (dropped === spare.length || table.split("\n").every((line) => line.length <= WIDTH)) return table;
  }
}

/** Names often differ at their ends. */
export function shortened(name: string): string {
  return name.length > LONGEST_NAME ? `${name.slice(0, LONGEST_NAME - 9)}…${name.slice(-8)}` : name;
}

function errorTable({ proxies }: Results): string {
  const rows = proxies.map((proxy) => {
    const { train, test, true: exact, trueRmse } = shownErrors(proxy);
    return [
      shortened(proxy.name),
      formatCount(proxy.parameters),
      ...[train, test, exact].map((error) => formatFixed(error, 4)),
      threeFigures(trueRmse),
      formatFixed(proxy.blend?.weight, 2),
      formatCount(proxy.effectiveSampleSize),
    ];
  });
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
  const table = tableOf(header, rows, ["parameters", "train error", "true error"]);
  return table.includes(" error")
    ? `${table}\nErrors are mean squares, over the variance of the training labels.${proxies.some(({ blend }) => blend) ? "\nA blend's train and test errors are from before blending." : ""}`
    : table;
}

function levelTable(results: LevelResults): string {
  const { level, unhedged, truth, standard, proxies } = results;
  const money = moneyOf(results);
  const columns: Record<string, (row: Partial<MarginResult>) => string> = {
    margin: ({ margin }) => (margin === undefined ? "" : formatShare(margin)),
    chosen: ({ scenarios }) => (scenarios === undefined ? "" : formatCount(scenarios)),
    found: ({ tailMatch }) => (tailMatch === undefined ? "" : formatPercent(tailMatch)),
    VaR: (row) => money(row.var),
    CVaR: ({ cvar }) => money(cvar),
    plain: ({ plain }) => (plain ? money(plain.cvar) : ""),
    "s.e.": ({ cvarStandardError }) => money(cvarStandardError),
    bias: ({ cvarBias }) => (cvarBias === undefined ? "" : money(cvarBias)),
    budget: (row) => (row.budget === undefined ? "" : formatPercent(shownBudget(row))),
    Spearman: ({ spearman }) => (spearman === undefined ? "" : formatFixed(spearman, 2)),
    ESS: ({ effectiveSampleSize: size }) => (size === undefined ? "" : formatCount(size)),
    checks: (row) => verdictOf(row, money),
  };
  const line = (name: string, row: Partial<MarginResult>): string[] => [
    name,
    ...Object.values(columns).map((cell) => cell(row)),
  ];
  const rows = [
    ...(unhedged ? [line("no hedge", unhedged)] : []),
    ...(truth ? [line("truth", truth)] : []),
    ...(standard ? [line("standard", standard)] : []),
    ...proxies.flatMap(({ name, margins }) =>
      margins.map((result, at) => line(at === 0 ? shortened(name) : "", result)),
    ),
  ];
  const spare = ["chosen", "bias", "ESS", "Spearman", "s.e.", "budget", "found", "plain", "VaR"];
  return `At the ${formatShare(level)} level\n${tableOf(["", ...Object.keys(columns)], rows, spare)}`;
}

/** All but the answer. */
export function formatResults(results: Results): string {
  const { name, scenarios, files, levels, proxies } = results;
  const hasEstimates = levels.some(
    (level) => level.truth || level.standard || level.proxies.some(({ margins }) => margins.some(isEstimated)),
  );
  const { models, ...plainFiles } = files;
  const paths = files.report
    ? Object.entries(plainFiles)
    : [["dataset", files.dataset], ["rerun", files.rerun], ...Object.entries(models ?? {})];
  const next = `Next, run the scenarios in ${files.rerun} through your model at full accuracy, and give their losses as stageTwo.lossFile.`;
  return [
    `${name}: ${formatCount(scenarios)} scenarios`,
    proxies.some(({ errors, parameters, effectiveSampleSize }) => errors || parameters || effectiveSampleSize) &&
      errorTable(results),
    ...(hasEstimates ? levels.map(levelTable) : []),
    formatTable(
      paths.filter((entry): entry is [string, string] => entry[1] !== null),
      [0, 1],
    ),
    files.rerun && !results.answer && wrapped(next, WIDTH),
  ]
    .filter(Boolean)
    .join("\n\n");
}

function costWords(estimate: Estimated): string {
  const { innerPaths, innerPathsSpent, plain, policies } = estimate;
  const share = shownBudget(estimate) ?? 0;
  if (innerPathsSpent === null || innerPaths === null) return `It took ${formatPercent(share)} of the standard budget.`;
  if (policies !== undefined)
    return `It took ${formatCount(innerPathsSpent)} inner paths of single policies: ${formatPercent(share)} of what stage two would take in every scenario.`;
  const usual =
    plain && innerPaths < STANDARD_PATHS
      ? ` (${formatPercent((share * innerPaths) / STANDARD_PATHS)} at ${formatCount(STANDARD_PATHS)} paths)`
      : "";
  return `It took ${formatCount(innerPathsSpent)} inner paths: ${formatPercent(share)} of the standard budget${usual}.`;
}

/** Each level's answer, which closes the output. It is empty before stage two. */
export function formatAnswers({ levels, reserve, warnings }: Results): string {
  const isWarned = warnings.length > levels.flatMap(otherProxyWarnings).length;
  if (reserve) return formatReserve(reserve, isWarned, WIDTH);
  const blocks = answersOf(levels).map(({ level, proxy, estimate, money }) => {
    const verdict = estimate.reliable
      ? `It is reliable${isWarned ? ", but see the warnings above" : ""}.`
      : `DO NOT RELY ON IT: ${verdictOf(estimate, money)}.${directionWords(estimate, money)}`;
    const lines = [
      `The answer at the ${formatShare(level)} level, by ${proxy.name} at a margin of ${formatShare(estimate.margin)}:`,
      `CVaR ${money(estimate.cvar)} (95% interval ${formatInterval(estimate.cvarInterval, money)})`,
      `VaR ${money(estimate.var)} (95% interval ${formatInterval(estimate.varInterval, money)})`,
      ...(estimate.plain ? [`The plain CVaR, which errs high, is ${money(estimate.plain.cvar)}.`] : []),
      verdict,
      costWords(estimate),
    ];
    return lines.map((line) => wrapped(line, WIDTH)).join("\n");
  });
  return blocks.join("\n\n");
}
