import { cellsTable } from "../../report/cells.js";
import { figure, type Panel, panelFigure } from "../../report/figure.js";
import type { Content } from "../../report/markup.js";
import { notes, section } from "../../report/page.js";
import { palette, TRUTH } from "../../report/palette.js";
import { lines } from "../../report/plots/lines.js";
import { extent } from "../../report/plots/marks.js";
import { formatCount } from "../../text/format.js";
import { METHODS } from "../estimate.js";
import type { Band, LongevityResults, StudyRow } from "./results.js";
import { imseTable } from "./tables.js";

const keyOf = palette(METHODS);

function imseFigure(rows: readonly StudyRow[]): Content {
  const positive = rows.filter(({ imse }) => imse > 0);
  if (positive.length === 0) return null;
  const series = METHODS.map((name) => ({
    ...keyOf(name),
    points: positive.filter(({ method }) => method === name).map(({ budget, imse }) => ({ x: budget, y: imse })),
    dots: true,
  }));
  const [least, most] = extent(positive.map(({ imse }) => Math.log10(imse)));
  const powers = Array.from(
    { length: Math.ceil(most) - Math.floor(least) + 1 },
    (_, at) => 10 ** (Math.floor(least) + at),
  );
  const caption =
    "Both axes are logarithmic. Noise falls as one over the budget, so a line that levels off shows bias.";
  return figure(
    { id: "imse", title: "IMSE by budget", caption },
    lines(series, {
      x: { label: "Budget of inner paths", type: "log", ticks: [...new Set(rows.map(({ budget }) => budget))] },
      y: {
        label: "IMSE",
        type: "log",
        ticks: powers,
        domain: [powers[0], powers.at(-1)],
        tickFormat: (tick: number) => tick.toExponential(0),
      },
    }),
  );
}

function bandFigure(bands: readonly Band[], budget: number): Content {
  const shown = bands.filter((band) => band.budget === budget);
  // Unnormalised weights can make a band so wide that it would flatten the others.
  const domain = extent(
    shown
      .filter(({ method }) => method !== "green")
      .flatMap(({ points }) => points.flatMap(({ low, high, exact }) => [low, high, exact])),
    0.03,
  );
  const panels = shown.map(({ method, points }): Panel => {
    const series = [
      { ...keyOf(method), points: points.map(({ kappa, mean, low, high }) => ({ x: kappa, y: mean, low, high })) },
      { label: "exact", ...TRUTH, points: points.map(({ kappa, exact }) => ({ x: kappa, y: exact })) },
    ];
    return {
      title: method,
      ...lines(series, { x: { label: "κ at the horizon" }, y: { label: "Value", domain }, clip: true }),
      legend: series.slice(1),
    };
  });
  const caption =
    "The line is the mean of the repeats, and the band holds 95% of them. That of green may run off the scale.";
  return panelFigure(
    { id: `bands-${budget}`, title: `Confidence bands at a budget of ${formatCount(budget)}`, caption },
    panels,
  );
}

export function studySection({ results, bands, repeats }: LongevityResults): Content {
  if (!results || !bands) return null;
  return section(
    "The methods compared",
    cellsTable(imseTable(results)),
    notes(
      `The IMSE is the squared error of the value, averaged over the scenarios and ${formatCount(repeats)} repeats. Each column is a budget, and ± gives the standard error.`,
    ),
    imseFigure(results),
    [...new Set(bands.map(({ budget }) => budget))].map((budget) => bandFigure(bands, budget)),
  );
}
