import { policiesText } from "../../contracts/book/words.js";
import { formatCount, formatPercent, formatShare, formatTable, moneyFormat } from "../../text/format.js";
import { counted } from "../../text/wording.js";
import type { CheckResult, PortfolioResult } from "./result.js";

export const MEASURES = ["mean", "var", "cvar"] as const;

export function measureNames({ level }: PortfolioResult): Record<(typeof MEASURES)[number], string> {
  return { mean: "mean", var: `VaR ${formatShare(level)}`, cvar: `CVaR ${formatShare(level)}` };
}

export function moneyOf({ products }: PortfolioResult): ReturnType<typeof moneyFormat> {
  return moneyFormat(Math.max(...products.map(({ cvar }) => Math.abs(cvar))));
}

export function countsSentence({ policies }: PortfolioResult): string {
  const parts = [
    [policies.valued, "valued"],
    [policies.notSampled, "represented by that sample"],
    [policies.matured, "matured"],
    [policies.endsByHorizon, "ending by the horizon"],
  ] as const;
  const named = parts.filter(([count]) => count > 0).map(([count, what]) => `${formatCount(count)} ${what}`);
  return `${policiesText(policies.read)}: ${named.join(", ")}.`;
}

export function methodSentence({
  method,
  scenarios,
  simulatedScenarios,
  innerPaths,
  pathSteps,
}: PortfolioResult): string {
  const which = method === "nested" ? "Full simulation: all" : `Surrogate: ${formatCount(simulatedScenarios)} of`;
  return `${which} ${formatCount(scenarios)} scenarios with ${formatCount(innerPaths)} inner paths each, ${formatCount(pathSteps)} path-steps.`;
}

function modelSentence({ market, mortality: { female, male } }: PortfolioResult): string {
  const deaths = female === male ? female : `${female} for women and ${male} for men`;
  return `${market === "indices" ? "The funds follow the market's indices" : `Every fund follows one ${market} index`}, and deaths follow ${deaths}.`;
}

export function errorSentence({ total, method, check }: PortfolioResult): string {
  const { samplingErrors } = total;
  const rest = method === "surrogate" && !check ? " --check measures the surrogate's own error." : "";
  if (!samplingErrors) return `Standard errors are those of the finite number of scenarios.${rest}`;
  const [mean, tail, cvar] = MEASURES.map((key) =>
    formatPercent(total[key] === 0 ? null : samplingErrors[key] / Math.abs(total[key]), 2),
  );
  return `Standard errors cover the scenarios and the sample. The sample's alone are ${mean} of the total's mean, ${tail} of its VaR and ${cvar} of its CVaR.${rest}`;
}

export function checkSentence(result: PortfolioResult, { differences, pathSteps }: CheckResult): string {
  const [mean, tail, cvar] = MEASURES.map((key) => formatPercent(differences[key], 2));
  return `Against the full simulation, the total's mean differs by ${mean}, VaR by ${tail} and CVaR by ${cvar}, for ${formatPercent(result.pathSteps / pathSteps)} of the path-steps.`;
}

export function formatPortfolio(result: PortfolioResult): string {
  const { check, files } = result;
  const [money, names] = [moneyOf(result), measureNames(result)];
  const rows = [...result.products, { ...result.total, product: "total" }].map((group) => [
    group.product,
    formatCount(group.policies),
    ...MEASURES.flatMap((key) => [money(group[key]), money(group.standardErrors[key])]),
  ]);
  const errors = check?.policies.map(({ id, error }) => `${id} ${formatPercent(error, 2)}`).join(", ");
  return [
    [
      `${result.name}: the liability ${counted(result.horizonMonths, "month")} after ${result.valuationMonth}, as benefits less rider fees`,
      countsSentence(result),
      ...result.notes,
      modelSentence(result),
      methodSentence(result),
    ],
    [formatTable([["product", "policies", ...MEASURES.flatMap((key) => [names[key], "std error"])], ...rows])],
    [
      errorSentence(result),
      ...(check ? [checkSentence(result, check), `Mean difference as a share of the policy's range: ${errors}.`] : []),
    ],
    [
      formatTable(
        [
          ["Report:", files.report],
          ["Policies:", files.policies],
          ["Scenarios:", files.scenarios],
        ],
        [0, 1],
      ),
    ],
  ]
    .map((lines) => lines.join("\n"))
    .join("\n\n");
}
