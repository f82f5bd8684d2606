import type { Cells } from "../../report/cells.js";
import { formatCount, formatFixed, formatTable } from "../../text/format.js";
import type { MortalityFit } from "./results.js";

export function fitSubject({ sex, ages, from, to, observations }: MortalityFit): string {
  return `${sex ? `${sex}, ` : ""}ages ${ages[0]} to ${ages[1]}, ${from} to ${to}, ${formatCount(observations)} cells`;
}

export function walkTable({ drift, volatility, kappa, to, standardErrors }: MortalityFit): Cells {
  const row = (name: string, value: number, error: number): string[] => [
    name,
    formatFixed(value, 5),
    formatFixed(error, 5),
  ];
  return [
    ["parameter", "estimate", "standard error"],
    row("drift", drift, standardErrors.drift),
    row("volatility", volatility, standardErrors.volatility),
    row(`κ in ${to}`, kappa[kappa.length - 1], standardErrors.kappa[kappa.length - 1]),
  ];
}

export function goodnessTable({ logLikelihood, deviance, dispersion }: MortalityFit): Cells {
  return [
    ["log-likelihood", formatFixed(logLikelihood, 2)],
    ["deviance", formatFixed(deviance, 2)],
    ["dispersion", formatFixed(dispersion, 2)],
  ];
}

export function formatMortalityFit(fit: MortalityFit): string {
  return [
    `lee-carter, fitted to ${fitSubject(fit)}`,
    formatTable(walkTable(fit)),
    formatTable(goodnessTable(fit)),
    `# For a longevity spec in this folder.\nmodel: { file: ${JSON.stringify(fit.files.model)} }`,
    `Plots of α, β and κ are in ${fit.files.report}`,
  ].join("\n\n");
}
