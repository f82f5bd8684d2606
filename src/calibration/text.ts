import { formatCount, formatFixed, formatTable, significant } from "../text/format.js";
import type { Calibration } from "./calibrate.js";

function rounded(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(rounded).join(", ")}]`;
  return String(typeof value === "number" ? significant(value, 6) : value);
}

export function formatCalibration({
  model,
  observations,
  from,
  to,
  parameters,
  logLikelihood,
  aic,
  bic,
  market,
}: Calibration): string {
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
    `${model}, fitted to ${formatCount(observations)} monthly log returns${from === null ? "" : `, ${from} to ${to}`}`,
    formatTable([["parameter", "estimate", "standard error"], ...rows]),
    formatTable(fit),
    [
      "# For a pipeline. Add your own riskFreeRate, per month.",
      "market:",
      ...Object.entries(market).map(([key, value]) => `  ${key}: ${rounded(value)}`),
    ].join("\n"),
  ].join("\n\n");
}
