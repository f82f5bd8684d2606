import { formatCount, formatFixed, formatTable, significant } from "../text/format.js";
import type { Calibration } from "./calibrate.js";
import type { MarketBlock } from "./model.js";

function rounded(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(rounded).join(", ")}]`;
  if (typeof value === "object" && value !== null)
    return `{ ${Object.entries(value)
      .map(([key, item]) => `${key}: ${rounded(item)}`)
      .join(", ")} }`;
  return String(typeof value === "number" ? significant(value, 6) : value);
}

export function fitTitle({ model, observations, from, to }: Calibration): string {
  return `${model}, fitted to ${formatCount(observations)} monthly log returns${from === null ? "" : `, ${from} to ${to}`}`;
}

/** The market as lines of a pipeline, with one for each index and each row of correlations. */
function marketLines(market: MarketBlock): string[] {
  return Object.entries(market).flatMap(([key, value]) => {
    if (key === "indices")
      return [`  ${key}:`, ...Object.entries(value).map(([name, index]) => `    ${name}: ${rounded(index)}`)];
    return key === "correlation"
      ? [`  ${key}:`, ...value.map((row: number[]) => `    - ${rounded(row)}`)]
      : `  ${key}: ${rounded(value)}`;
  });
}

export function formatCalibration(calibration: Calibration): string {
  const { parameters, logLikelihood, aic, bic, market } = calibration;
  const rows = parameters.map(({ name, value, standardError }) => [
    name,
    rounded(value),
    standardError?.toPrecision(3) ?? "-",
  ]);
  const fit = Object.entries({ "log-likelihood": logLikelihood, AIC: aic, BIC: bic }).map(([name, value]) => [
    name,
    formatFixed(value, 3),
  ]);
  return [
    fitTitle(calibration),
    formatTable([["parameter", "estimate", "standard error"], ...rows]),
    formatTable(fit),
    [
      `# For a pipeline. Add your own ${market.type === "indices" ? "rates" : "riskFreeRate, per month"}.`,
      "market:",
      ...marketLines(market),
    ].join("\n"),
  ].join("\n\n");
}
