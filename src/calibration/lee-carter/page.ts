// The report of a Lee-Carter fit.

import { basisSection } from "../../report/basis.js";
import { cellsTable } from "../../report/cells.js";
import { figure } from "../../report/figure.js";
import type { Content } from "../../report/markup.js";
import { capitalize, cards, notes, page, section, warningBox } from "../../report/page.js";
import { COLORS } from "../../report/palette.js";
import { lines } from "../../report/plots/lines.js";
import { NORMAL_975 } from "../../risk/estimate.js";
import { formatFixed } from "../../text/format.js";
import type { MortalityFit } from "./results.js";
import { fitSubject, goodnessTable, walkTable } from "./text.js";

const EFFECTS = {
  alpha: {
    symbol: "α",
    title: "the level of mortality",
    caption: "The log death rate at each age, in a year when κ is 0.",
  },
  beta: {
    symbol: "β",
    title: "each age's share of the change",
    caption: "How far the log death rate moves with κ. It sums to 1.",
  },
  kappa: {
    symbol: "κ",
    title: "the period index",
    caption: "It sums to 0. Its yearly changes give the drift and the volatility.",
  },
};

function effectFigure(fit: MortalityFit, id: keyof typeof EFFECTS): Content {
  const { symbol, title, caption } = EFFECTS[id];
  const [first, label] = id === "kappa" ? [fit.from, "Year"] : [fit.ages[0], "Age"];
  const points = fit[id].map((y, at) => {
    const margin = NORMAL_975 * fit.standardErrors[id][at];
    return { x: first + at, y, low: y - margin, high: y + margin };
  });
  const x = { label, tickFormat: (tick: number) => (Number.isInteger(tick) ? String(tick) : "") };
  const chart = lines([{ label: symbol, color: COLORS.blue, points }], { x, y: { label: symbol } });
  return figure(
    { id, title: `${symbol}: ${title}`, caption: `${caption} The band is a 95% confidence interval.` },
    { options: chart.options },
  );
}

export function renderFitPage(
  fit: MortalityFit,
  sources: { readonly deaths: string; readonly exposures: string },
  origin: Parameters<typeof basisSection>[1],
): string {
  return page({ title: "Lee-Carter model", subtitle: `${capitalize(fitSubject(fit))}.` }, [
    section(
      "The fit",
      warningBox(fit.warnings),
      cards(goodnessTable(fit).map(([label, value]) => ({ label: capitalize(label), value }))),
      cellsTable(walkTable(fit)),
      notes(
        `Fitted by Poisson maximum likelihood to the deaths in ${sources.deaths} and the exposures in ${sources.exposures}. `,
        (fit.dispersion ?? 0) > 1 &&
          `Deaths vary ${formatFixed(fit.dispersion, 1)} times as much around the model as Poisson counts would, and the errors of α, β and κ allow for that.`,
      ),
    ),
    basisSection(
      [
        { label: "Data", words: `${capitalize(fitSubject(fit))}.` },
        { label: "Model", words: "The log of the yearly death rate is α + β κ, and κ is a random walk with drift." },
        { label: "Left out", words: "Cohort effects, and jumps in mortality." },
      ],
      origin,
    ),
    section(
      "The parameters",
      (["alpha", "beta", "kappa"] as const).map((id) => effectFigure(fit, id)),
    ),
  ]);
}
