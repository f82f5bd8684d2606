import { policiesText } from "../../contracts/book/words.js";
import type { Estimate } from "../../risk/estimate.js";
import { formatCount, formatPercent, formatTable, moneyFormat } from "../../text/format.js";
import type { BookResult } from "./result.js";

export function moneyFor({ accountValue, netValue }: BookResult): ReturnType<typeof moneyFormat> {
  return moneyFormat(Math.max(accountValue / 100, Math.abs(netValue) / 10));
}

export function methodWords({ method }: BookResult): string {
  const paths = `${formatCount(method.paths)} risk-neutral paths`;
  if (method.type === "path-files") return `your ${paths}`;
  return method.market === "indices" ? paths : `${paths} of ${method.market}`;
}

function fairFeeSentence({ fairFee, fairFeeStandardError }: BookResult): string[] {
  if (fairFee === null) return [];
  return [
    `Fair rider fee: ${formatPercent(fairFee, 4)} of the account a year (standard error ${formatPercent(fairFeeStandardError, 4)})`,
  ];
}

export function formatBook(result: BookResult): string {
  const { name, products, deltas, rho, files } = result;
  const money = moneyFor(result);
  const rows = [...(products.length > 1 ? products : []), { ...result, product: "total" }].map((group) => [
    group.product,
    formatCount(group.policies),
    ...[group.guaranteeValue, group.feeValue, group.netValue, group.netStandardError].map(money),
  ]);
  const cells = ({ value, standardError }: Estimate, format = money): string[] => [
    format(value),
    format(standardError),
  ];
  const greeks = [
    ...Object.entries(deltas).map(([index, delta]) => [`delta, ${index}`, ...cells(delta)]),
    ["rho, per basis point", ...cells(rho, moneyFormat(rho.value))],
  ];
  const paths = Object.entries(files).flatMap(([label, path]) => (path ? [[label, path]] : []));
  return [
    [
      `${name}: ${policiesText(result.policies)} in ${result.valuationMonth}, on ${methodWords(result)}`,
      `The account value is ${money(result.accountValue)}.`,
      ...result.notes,
    ].join("\n"),
    formatTable([["product", "policies", "guarantees", "rider fees", "net value", "std error"], ...rows]),
    formatTable([["of the net value", "", "std error"], ...greeks]),
    ...fairFeeSentence(result),
    formatTable(paths, [0, 1]),
  ].join("\n\n");
}
