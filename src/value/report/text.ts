import { formatCount, formatNumber, formatPercent, formatShare, formatTable, moneyFormat } from "../../text/format.js";
import { counted } from "../../text/wording.js";
import type { ValueFigures, ValueResult } from "./result.js";

type Line = readonly [label: string, value: number, standardError: number];

function linesOf(figures: ValueFigures, isPlainGmwb: boolean): Line[] {
  const { payments } = figures;
  const parts: Line[] = [
    [isPlainGmwb ? "  the annuity" : "  withdrawals", payments.withdrawals, payments.withdrawalsStandardError],
    [
      isPlainGmwb ? "  the call on the account" : "  the account paid out",
      payments.account,
      payments.accountStandardError,
    ],
  ];
  return [
    ["Value to the policyholder", figures.value, figures.standardError],
    [
      `  the guarantee's part${isPlainGmwb ? ", a put on the shortfall" : ""}`,
      figures.guaranteeValue,
      figures.guaranteeStandardError,
    ],
    ["The insurer's fees", figures.feeValue, figures.feeStandardError],
    ["The guarantee less those fees", figures.netValue, figures.netStandardError],
    ["The value again, adding up the payments", payments.value, payments.standardError],
    ...(payments.withdrawals > 0 ? parts : []),
  ];
}

export function formatValue(result: ValueResult): string {
  const { method, fairFee, atFairFee, feePeriod } = result;
  const isExact = method.type === "tree";
  const money = moneyFormat(result.premium / 100);
  const columns = [result, ...(atFairFee ? [atFairFee] : [])].map((figures) =>
    linesOf(figures, result.contract === "gmwb-plain"),
  );
  const cells = (value: string, error: string): string[] => (isExact ? [value] : [value, error]);
  const headers = [`fee ${formatShare(result.fee)} a ${feePeriod}`, "fair fee"].slice(0, columns.length);
  const rows = [
    ["", ...headers.flatMap((header) => cells(header, "std error"))],
    ...columns[0].map(([label], row) => [
      label,
      ...columns.flatMap((lines) => cells(money(lines[row][1]), money(lines[row][2]))),
    ]),
  ];
  const how = isExact
    ? `exact on a tree of ${counted(method.steps, "step")}`
    : `${formatCount(method.paths)} paths of ${method.market}`;
  const error = isExact ? "" : ` (standard error ${formatPercent(result.fairFeeStandardError, 4)})`;
  return [
    `${result.name}: ${result.contract} with a premium of ${formatNumber(result.premium)}, ${how}`,
    formatTable(rows),
    ...(fairFee === null ? [] : [`Fair fee: ${formatPercent(fairFee, 4)} of the fund a ${feePeriod}${error}`]),
    `Results: ${result.files.results}`,
  ].join("\n\n");
}
