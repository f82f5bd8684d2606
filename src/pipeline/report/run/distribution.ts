import { figure } from "../../../report/figure.js";
import type { Content } from "../../../report/markup.js";
import { paragraph, section } from "../../../report/page.js";
import { COLORS, DASHED, NEUTRALS } from "../../../report/palette.js";
import { histogram, type Sample, tailReferences } from "../../../report/plots/histogram.js";
import { tailMeasures } from "../../../risk/tail.js";
import { floorWords } from "../reserve.js";
import type { RunView } from "./view.js";

/** A loss for every scenario, and a sentence on where they come from. */
function wholeSample({ data, answer, proxies }: RunView): { values: Float64Array; origin: string } {
  if (data.trueLosses) return { values: data.trueLosses, origin: "the true ones" };
  if (data.standardLosses) return { values: data.standardLosses, origin: "the standard procedure's" };
  const proxy = proxies.find(({ name }) => name === answer?.proxy.name) ?? proxies[0];
  // A book's labels are from so few policies that their spread is mostly noise.
  const labels = data.results.unhedged && proxy.type === "delta" ? null : data.stageOneLosses;
  const rough = labels ?? proxy.losses;
  const roughOrigin = labels ? "stage one's, whose noise widens the spread" : `predicted by ${proxy.name}`;
  return {
    values: data.stageTwoLosses.map((loss, row) => (Number.isNaN(loss) ? rough[row] : loss)),
    origin: answer ? `stage two's where it ran, and elsewhere ${roughOrigin}` : roughOrigin,
  };
}

export function distributionSection(view: RunView): Content {
  const { data, results, answer, money } = view;
  const { values, origin } = wholeSample(view);
  const unhedged = data.unhedgedLosses;
  const samples: Sample[] = [{ label: unhedged ? "with the hedge" : "loss", color: NEUTRALS.slate, values }];
  if (unhedged) samples.unshift({ label: "without the hedge", color: NEUTRALS.sand, values: unhedged });
  const marked = answer?.estimate ?? results.truth;
  const references = marked ? tailReferences(marked, COLORS.black, money, unhedged ? ", hedged" : "") : [];
  const bare = unhedged && tailMeasures(unhedged, results.level);
  const { reserve } = results;
  if (reserve) {
    const floor = { label: `cash value ${money(reserve.cashValue)}`, color: COLORS.black, value: reserve.cashValue };
    const cte = { label: `reserve ${money(reserve.value)}`, color: COLORS.black, dash: DASHED, value: reserve.value };
    const above = samples.map((sample) => ({
      ...sample,
      values: Float64Array.from(sample.values, (own) => (own > reserve.cashValue ? own : Number.NaN)),
    }));
    const caption = `${floorWords(reserve)} Those scenarios are left off the plot. The hedged reserves are ${origin}.`;
    const text = {
      id: "loss-distribution",
      title: "Scenario reserves above the floor, with and without the hedge",
      caption,
    };
    const shown = above.filter(({ values }) => values.some(Number.isFinite));
    return section(
      "The distribution of the scenario reserves",
      shown.length > 0
        ? figure(text, histogram(shown, { x: { label: "Scenario reserve" }, references: [floor, cte] }))
        : paragraph(floorWords(reserve)),
    );
  }
  const caption = [
    "A loss is what the insurer pays less what it earns, at today's value, so a negative loss is a gain. ",
    `The ${unhedged ? "hedged " : ""}losses are ${origin}. `,
    bare && `Without the hedge, VaR would be ${money(bare.var)} and CVaR ${money(bare.cvar)}. `,
    results.scenarios >= 2000 && "The most extreme 0.05% at each end may lie off the scale.",
  ];
  const title = unhedged ? "Loss with and without the hedge" : "Loss over all scenarios";
  return section(
    "The distribution of the loss",
    figure({ id: "loss-distribution", title, caption }, histogram(samples, { x: { label: "Loss" }, references })),
  );
}
