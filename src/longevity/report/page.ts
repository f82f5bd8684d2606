// The report of a longevity run.

import { type Assumption, basisSection } from "../../report/basis.js";
import { cellsTable } from "../../report/cells.js";
import { figure } from "../../report/figure.js";
import type { Content } from "../../report/markup.js";
import {
  cards,
  notes,
  type Provenance,
  page,
  paragraph,
  reproduceSection,
  section,
  warningBox,
} from "../../report/page.js";
import { COLORS, NEUTRALS, TRUTH } from "../../report/palette.js";
import { histogram, type Sample, tailReferences } from "../../report/plots/histogram.js";
import { lines, type Series } from "../../report/plots/lines.js";
import { NORMAL_975 } from "../../risk/estimate.js";
import { formatCount, formatShare } from "../../text/format.js";
import { listed } from "../../text/wording.js";
import { bandScenarios } from "../repeats.js";
import type { LongevityResults, ScenarioValues } from "./results.js";
import { studySection } from "./study-section.js";
import {
  hedgeSentence,
  holdingsTable,
  measuresTable,
  methodSentence,
  moneyOf,
  quantilesTable,
  valueTitle,
} from "./tables.js";

const KAPPA_AXIS = { label: "κ at the horizon" };

function answerSection(results: LongevityResults): Content {
  const { level, standardErrors, effectiveSampleSize, leastEffectiveSampleSize } = results;
  const money = moneyOf(results);
  const names = { mean: "Mean", var: `VaR ${formatShare(level)}`, cvar: `CVaR ${formatShare(level)}` };
  const measures = (["mean", "var", "cvar"] as const).map((key) => ({
    label: names[key],
    value: money(results[key]),
    notes: [standardErrors && `standard error ${money(standardErrors[key])}`],
  }));
  const size = {
    label: "Effective sample size",
    value: formatCount(effectiveSampleSize),
    notes: [`paths a scenario, and ${formatCount(leastEffectiveSampleSize)} at the least`],
  };
  const hedge = hedgeSentence(results);
  return section(
    valueTitle(results),
    warningBox(results.warnings),
    cards(effectiveSampleSize === null ? measures : [...measures, size]),
    hedge && paragraph(hedge),
    cellsTable(measuresTable(results)),
    notes(
      "The value is what is owed less what is held, in money of the horizon, so a high value is the bad outcome. ",
      "Standard errors measure the noise of the inner paths, and leave out a method's bias. ",
      "The exact column values the same scenarios by formula or numerical integration.",
    ),
    cellsTable(holdingsTable(results), 2),
  );
}

function assumptionsOf({ model, holdings }: LongevityResults, interestRate: number): Assumption[] {
  const sides = holdings.map(({ label, hedge }) => `${label} (${hedge ? "held" : "owed"})`);
  return [
    { label: "Instruments", words: `${listed(sides)}.` },
    { label: "Mortality", words: `Lee-Carter, from ${model}.` },
    { label: "Interest", words: `A constant ${formatShare(interestRate)} a year, continuously compounded.` },
    {
      label: "Left out",
      words: "Doubt about the model's parameters, chance in a small population, lapses and expenses.",
    },
  ];
}

function distributionFigure(results: LongevityResults, { values, unhedged }: ScenarioValues): Content {
  const references = tailReferences(results, COLORS.black, moneyOf(results), unhedged ? ", hedged" : "");
  const samples: Sample[] = [{ label: unhedged ? "with the hedge" : "value", color: NEUTRALS.slate, values }];
  const price = (results.unhedged?.mean ?? 0) - results.mean;
  if (unhedged)
    samples.unshift({
      label: "without the hedge",
      color: NEUTRALS.sand,
      values: unhedged.map((value) => value - price),
    });
  const caption = [
    "Each scenario is equally likely. ",
    unhedged &&
      `The unhedged values are moved by the hedge's mean value, ${moneyOf(results)(price)}, so that the two share a mean.`,
  ];
  return figure(
    { id: "distribution", title: "Value over all scenarios", caption },
    histogram(samples, { x: { label: valueTitle(results) }, references }),
  );
}

function curveFigures(results: LongevityResults, scenarios: ScenarioValues): Content {
  const { kappas, values, standardErrors, exact, effectiveSampleSizes } = scenarios;
  const shown = bandScenarios(kappas);
  const pointsOf = (ys: Float64Array): Series["points"] => shown.map((at) => ({ x: kappas[at], y: ys[at] }));
  const banded = pointsOf(values).map((point, place) => {
    const margin = standardErrors && NORMAL_975 * standardErrors[shown[place]];
    return margin === null ? point : { ...point, low: point.y - margin, high: point.y + margin };
  });
  const curves: Series[] = [
    { label: "estimate", color: COLORS.blue, points: banded },
    { label: "exact", ...TRUTH, points: pointsOf(exact) },
  ];
  const caption = [
    "Where β is positive, a lower κ means longer lives. ",
    standardErrors && "The band is the estimate's 95% confidence interval.",
  ];
  return [
    figure(
      { id: "value", title: "Value by scenario", caption },
      lines(curves, { x: KAPPA_AXIS, y: { label: valueTitle(results) } }),
    ),
    effectiveSampleSizes &&
      results.method !== "standard" &&
      figure(
        {
          id: "effective-sample-size",
          title: "Effective sample size by scenario",
          caption: `How many paths of its own a scenario's weighted paths are worth. Without pooling it would have ${formatCount(results.budget / results.scenarios)}.`,
        },
        lines([{ label: "(Σw)² / Σw²", color: COLORS.blue, points: pointsOf(effectiveSampleSizes) }], {
          x: KAPPA_AXIS,
          y: { label: "Paths", zero: true },
        }),
      ),
  ];
}

export function renderLongevityPage(
  results: LongevityResults,
  scenarios: ScenarioValues,
  interestRate: number,
  provenance: Provenance,
): string {
  return page({ title: `Longevity risk: ${results.name}`, subtitle: methodSentence(results) }, [
    answerSection(results),
    basisSection(assumptionsOf(results, interestRate), provenance),
    section(
      "The distribution",
      distributionFigure(results, scenarios),
      cellsTable(quantilesTable(results)),
      curveFigures(results, scenarios),
    ),
    studySection(results),
    reproduceSection(provenance, `tailnest longevity settings.yaml${results.results ? " --study" : ""}`),
  ]);
}
