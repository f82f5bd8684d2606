// How close each proxy's losses are to the best ones at hand.

import { panelFigure, swatch } from "../../../report/figure.js";
import { type Content, html } from "../../../report/markup.js";
import { capitalize, notes, section } from "../../../report/page.js";
import { COLORS, DASHED, DOTTED } from "../../../report/palette.js";
import { lines } from "../../../report/plots/lines.js";
import { quantile, type Reference } from "../../../report/plots/marks.js";
import { agreement } from "../../../report/plots/scatter.js";
import { nameCell, table } from "../../../report/table.js";
import { chosenCount } from "../../../risk/tail.js";
import { formatCount, formatFixed, moneyFormat } from "../../../text/format.js";
import { shownErrors } from "../results.js";
import { measurable, type RunView, type Yardstick } from "./view.js";

/** Evenly spaced in log odds, so that both tails get as many points as the middle. */
function quantileShares(count: number): Float64Array {
  const points = Math.min(count, 200);
  const reach = Math.log(count);
  return new Float64Array(points).map((_, at) => 1 / (1 + Math.exp(reach * (1 - (2 * at + 1) / points))));
}

function tailStart({ results }: RunView, { sorted }: Yardstick): Reference[] {
  const value = sorted.at(-chosenCount(results.level, 0, results.scenarios));
  return value === undefined ? [] : [{ label: "start of the tail", color: COLORS.black, dash: DOTTED, value }];
}

function standIn({ source }: Yardstick): string {
  if (source === "true") return "";
  const which = source === "stage-two" ? ", in the scenarios that it simulated" : "";
  const owner = {
    standard: "the standard procedure's",
    "stage-two": "stage two's",
    "stage-one": "stage one's noisy ones",
  };
  return `This run has no true losses, so the proxies are set against ${owner[source]}${which}. `;
}

function quantileFigure(view: RunView, yardstick: Yardstick): Content {
  const { source, losses, sorted } = yardstick;
  const shares = quantileShares(sorted.length);
  const quantiles = (values: Float64Array): Float64Array => shares.map((share) => quantile(values, share));
  const panels = measurable(view, yardstick).map((proxy) => {
    const isWhole = sorted.length === losses.length;
    const own = isWhole ? proxy.sorted : proxy.losses.filter((_, row) => Number.isFinite(losses[row])).sort();
    const chart = agreement(quantiles(sorted), quantiles(own), proxy.key.color, {
      x: { label: `${capitalize(source)} quantile` },
      y: { label: "Proxy quantile" },
      references: tailStart(view, yardstick),
      shaded: false,
    });
    return { title: proxy.name, ...chart };
  });
  const caption = `${standIn(yardstick)}Both sets of losses are sorted and then paired. A proxy on the diagonal has the right distribution. One that falls below it on the right understates the tail.`;
  return panels.length > 0 && panelFigure({ id: "qq", title: "QQ plots", caption }, panels);
}

function scatterFigure(view: RunView, yardstick: Yardstick): Content {
  const panels = measurable(view, yardstick).map((proxy) => {
    const chart = agreement(yardstick.losses, proxy.losses, proxy.key.color, {
      x: { label: `${capitalize(yardstick.source)} loss` },
      y: { label: "Proxy loss" },
      references: tailStart(view, yardstick),
    });
    return { title: proxy.name, ...chart };
  });
  const caption = `${standIn(yardstick)}A dot is a scenario, and stronger colour means many in one place. The narrower the cloud, the better the ranking. Low dots to the right of the dotted line are the tail scenarios that a proxy may miss.`;
  return panels.length > 0 && panelFigure({ id: "scatter", title: "Scenario by scenario", caption }, panels);
}

function learningFigure({ proxies }: RunView): Content {
  const panels = proxies
    .filter(({ history }) => history.length > 0)
    .map(({ name, key: { color }, history }) => {
      const series = (["train", "validation"] as const).map((set) => ({
        label: set === "train" ? "training scenarios" : "validation scenarios",
        color,
        dash: set === "train" ? DASHED : undefined,
        points: history.map((errors) => ({ x: errors.epoch, y: errors[set] })),
      }));
      const last = history[history.length - 1].epoch;
      const ticks = [...new Set([history[0].epoch, Math.ceil(last / 2), last])];
      const { options } = lines(series, { x: { label: "Epoch", ticks }, y: { label: "Error", zero: true } });
      return { title: name, options, legend: series.map(({ label, dash }) => ({ label, dash, color: COLORS.black })) };
    });
  const caption = [
    "The error against the labels after each pass through the training scenarios. The validation error cannot fall below the labels' own noise. If it rises while the training error falls, the network is learning that noise.",
    proxies.some(({ type, history }) => type === "delta" && history.length > 0) &&
      " A book's delta proxy is measured against stage one's derivatives, after each tenth of its steps.",
  ];
  return panels.length > 0 && panelFigure({ id: "learning", title: "Learning curves", caption }, panels);
}

function errorTable({ proxies }: RunView): Content {
  if (!proxies.some(({ errors, effectiveSampleSize }) => errors || effectiveSampleSize != null)) return null;
  const rmses = proxies.flatMap(({ errors }) => errors?.trueRmse ?? []);
  const money = moneyFormat(Math.max(0, ...rmses));
  const rows = table(
    [
      { header: "Proxy", text: true, cell: ({ name, key }) => nameCell(swatch(key), name) },
      { header: "Type", text: true, cell: ({ name, type }) => type !== name && type },
      { header: "Parameters", cell: ({ parameters }) => formatCount(parameters) },
      { header: "Training error", cell: (proxy) => formatFixed(shownErrors(proxy).train, 4) },
      { header: "Test error", cell: (proxy) => formatFixed(shownErrors(proxy).test, 4) },
      { header: "True error", cell: ({ errors }) => formatFixed(errors?.true, 4) },
      { header: "True RMSE", cell: ({ errors }) => money(errors?.trueRmse) },
      { header: "Effective sample size", cell: ({ effectiveSampleSize }) => formatCount(effectiveSampleSize) },
    ],
    proxies,
  );
  const legend = notes(
    "Errors are mean squares, divided by the variance of the training labels: 0 is perfect, and 1 is no better than a constant. The training and test errors are against the noisy labels, and the test scenarios were kept out of the training. ",
    rmses.length > 0 && "The true error is against the true losses, and the true RMSE is its root in money.",
  );
  return html`<div id="errors"><h3>Errors</h3>${rows}${legend}</div>`;
}

export function accuracySection(view: RunView): Content {
  const { best, stageOne } = view;
  // Stage two's scenarios were picked for being large, so their quantiles say little about the whole distribution.
  const whole = best?.source === "stage-two" ? (stageOne ?? best) : best;
  const parts = [
    whole && quantileFigure(view, whole),
    best && scatterFigure(view, best),
    learningFigure(view),
    errorTable(view),
  ];
  return parts.some(Boolean) && section("How good the proxies are", parts);
}
