// A reserve's figures, as the terminal and the page name them.
import type { Interval } from "../../risk/intervals.js";
import { formatInterval, formatPercent, formatShare, formatTable, moneyFormat } from "../../text/format.js";
import { wrapped } from "../../text/wording.js";
import type { ReserveResult } from "./results.js";

export interface ReserveLine {
  readonly key: string;
  readonly label: string;
  readonly amount: number;
  readonly interval?: Interval;
}

const LABELS = {
  bestEfforts: "CTE 70, hedged",
  adjusted: "CTE 70, no hedge",
  value: "reserve",
  cte98: "CTE 98, hedged",
  cte98Adjusted: "CTE 98, no hedge",
};

export function reserveLines(reserve: ReserveResult): ReserveLine[] {
  const keys = (Object.keys(LABELS) as (keyof typeof LABELS)[]).filter(
    (key) => reserve.isHedged || !LABELS[key].endsWith("hedged"),
  );
  return [
    { key: "accountValue", label: "account value", amount: reserve.accountValue },
    { key: "cashValue", label: "cash value", amount: reserve.cashValue },
    ...keys.map((key) => ({ key, label: LABELS[key], amount: reserve[key], interval: reserve[`${key}Interval`] })),
  ];
}

/** For a table with a row for each run. */
export const RESERVE_COLUMNS: readonly { readonly header: string; cell(reserve: ReserveResult): string }[] = [
  ...Object.entries(LABELS).map(([key, header]) => ({
    header,
    cell: (reserve: ReserveResult) => moneyFormat(reserve.value)(reserve[key as keyof typeof LABELS]),
  })),
  { header: "checks", cell: ({ reliable }) => (reliable ? "ok" : "failed") },
];

export function formulaWords({ errorFactor, bestEfforts, adjusted, isHedged }: ReserveResult): string {
  if (!isHedged) return "There is no hedge, so the reserve is CTE 70.";
  return adjusted > bestEfforts
    ? `The reserve is the hedged CTE 70, plus ${formatShare(errorFactor)} of what it is more with no hedge.`
    : "The reserve is the hedged CTE 70, as it is no higher with no hedge.";
}

/** It never rounds to all or none. */
function shareWords(share: number): string {
  if (share === 0 || share === 1) return share === 0 ? "none" : "all";
  return share > 0.99 ? "over 99%" : share < 0.01 ? "under 1%" : `about ${formatPercent(share, 0)}`;
}

export function floorWords({ floorShare, floorShareAdjusted, isHedged }: ReserveResult): string {
  const without = isHedged ? `, and in ${shareWords(floorShareAdjusted)} with no hedge` : "";
  return `The floor at the cash value binds in ${shareWords(floorShare)} of the scenarios${without}.`;
}

/** Whether a doubt reaches the reserve itself, and not only the figures for capital. */
export function isValueDoubted({ doubted }: ReserveResult): boolean {
  return doubted.some((name) => !name.startsWith("cte98"));
}

export function doubtedWords(reserve: ReserveResult): string {
  const labels = reserveLines(reserve).flatMap(({ key, label }) => (reserve.doubted.includes(key) ? `"${label}"` : []));
  return `the checks failed for ${labels.join(" and ")}`;
}

/** It closes a run's output. */
export function formatReserve(reserve: ReserveResult, isWarned: boolean, width: number): string {
  const money = moneyFormat(reserve.value);
  const rows = reserveLines(reserve).map(({ label, amount, interval }) => [
    label,
    money(amount),
    interval ? formatInterval(interval, money) : "",
  ]);
  const verdict = reserve.reliable
    ? `It is reliable${isWarned ? ", but see the warnings above" : ""}.`
    : `${isValueDoubted(reserve) ? "DO NOT RELY ON IT" : "It passed its checks, but DO NOT RELY ON CTE 98"}: ${doubtedWords(reserve)}.`;
  const closing = `The reserve is ${money(reserve.value)}, which is ${money(reserve.value - reserve.cashValue)} above the cash value.`;
  const sentences = [`${formulaWords(reserve)} ${floorWords(reserve)}`, `${closing} ${verdict}`];
  return [
    formatTable([["", "amount", "95% interval"], ...rows]),
    ...sentences.map((text) => wrapped(text, width)),
  ].join("\n\n");
}
