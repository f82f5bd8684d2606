// Means over the repetitions with their standard errors, as both the terminal and the page give them.
import { formatFixed, formatPercent, formatShare, moneyFormat } from "../../../text/format.js";
import { type ProxyErrors, shownErrors } from "../results.js";
import { formatSetting, type RepeatedProcedure } from "./results.js";

export function formatMargin({ margin }: RepeatedProcedure): string {
  return typeof margin === "number" ? formatShare(margin) : (margin ?? "");
}

export function formatTailMatch({ tailMatch, tailMatchStandardError }: RepeatedProcedure): string {
  return `${formatPercent(tailMatch)} ± ${formatFixed(100 * tailMatchStandardError, 1)}`;
}

function errorCell(name: keyof ProxyErrors): (procedure: RepeatedProcedure) => string {
  return ({ type, errors, errorsStandardError }) => {
    const [mean, standardError] = [
      type === null ? null : shownErrors({ type, errors })[name],
      errorsStandardError?.[name],
    ];
    if (mean == null) return "-";
    const format = name === "trueRmse" ? moneyFormat(10 * mean) : (value?: number | null) => formatFixed(value, 4);
    return `${format(mean)} ± ${format(standardError)}`;
  };
}

export const ERROR_COLUMNS = [
  { header: "Train error", cell: errorCell("train") },
  { header: "Test error", cell: errorCell("test") },
  { header: "True error", cell: errorCell("true") },
  { header: "True RMSE", cell: errorCell("trueRmse") },
];

/** One procedure for each proxy that has errors, since they are the same at every margin. */
export function withErrors<Procedure extends RepeatedProcedure>(procedures: readonly Procedure[]): Procedure[] {
  const fitted = procedures.filter(({ errors }) => errors);
  return [...new Map(fitted.map((one) => [JSON.stringify([formatSetting(one.values), one.name]), one])).values()];
}
