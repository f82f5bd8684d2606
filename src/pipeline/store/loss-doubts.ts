// The two stages must measure the same loss. Where a file gives one of them, nothing else makes sure of that.

import { mean, variance } from "../../math/moments.js";
import { selectRows } from "../../math/rows.js";
import { formatFixed, moneyFormat } from "../../text/format.js";
import type { Run } from "../run.js";
import type { Findings } from "../stages/evaluate.js";

/** How many times as large stage two's losses may be as stage one's. Noise makes stage one's the larger. */
const SCALE = { least: 1 / 8, most: 3 };
const FEWEST_PAIRS = 4;

/** A warning for each part of a pipeline that tailnest simulates beside losses from the user's own model. */
function mixedModels({ pipeline, model }: Run, file: string): string[] {
  const { stageOne, stageTwo, standard, truth } = pipeline;
  if (!model) return [];
  const parts = [
    stageOne.lossFile === undefined && "stage one",
    stageTwo.lossFile === undefined && "stage two",
    standard && "the standard procedure",
    truth.method !== "none" && "the truth",
  ].filter(Boolean);
  if (parts.length === 0) return [];
  return [
    `tailnest simulates ${parts.join(" and ")} for the pipeline's contract (${model.subject}), beside your own losses in ${file}. Unless both describe the same liabilities, give each stage a lossFile and remove contract and market.`,
  ];
}

/** The correlation of two sets of losses, and whether it is below 0 by more than four standard errors. */
function relationOf(first: Float64Array, second: Float64Array): { correlation: number; isOpposed: boolean } {
  const count = first.length;
  const [a, b] = [first, second].map(mean);
  const covariance = (mean(first.map((loss, at) => (loss - a) * (second[at] - b))) * count) / (count - 1);
  const correlation = covariance / (Math.sqrt(variance(first)) * Math.sqrt(variance(second)));
  return { correlation, isOpposed: correlation * Math.sqrt((count - 2) / Math.max(1e-12, 1 - correlation ** 2)) < -4 };
}

/** A warning where the two stages' losses, of the same scenarios, disagree in sign or in scale. */
function disagreement(noisy: Float64Array, accurate: Float64Array): string[] {
  const count = noisy.length;
  if (count < FEWEST_PAIRS) return [];
  const [first, second] = [noisy, accurate].map((losses) => {
    const [centre, sd] = [mean(losses), Math.sqrt(variance(losses))];
    return { centre, size: Math.hypot(centre, sd), isSigned: Math.abs(centre) > (3 * sd) / Math.sqrt(count) };
  });
  const { correlation, isOpposed } = relationOf(noisy, accurate);
  const isFlipped = first.isSigned && second.isSigned && second.centre / first.centre < -0.5;
  const ratio = second.size / first.size;
  if (!isOpposed && !isFlipped && !(ratio < SCALE.least || ratio > SCALE.most)) return [];
  const [one, two] = [first, second].map(({ centre, size }) => moneyFormat(size)(centre));
  const related = Number.isFinite(correlation) ? `, and their correlation is ${formatFixed(correlation, 2)}` : "";
  const [what, cause] =
    isOpposed || isFlipped
      ? ["sign", "Is one of them a profit?"]
      : ["scale", "Are they in the same units, and of the same liabilities?"];
  return [
    `stage two's losses disagree with stage one's in ${what}: over the same scenarios their means are ${two} and ${one}${related}. ${cause}`,
  ];
}

/** A warning for each file of predictions that ranks the scenarios the wrong way round. */
function opposedPredictions({ dataset, proxies }: Pick<Findings, "dataset" | "proxies">): string[] {
  const labels = dataset.stageOne?.labels;
  return proxies.flatMap(({ settings: { file }, losses }) => {
    if (!labels || file === undefined) return [];
    const { correlation, isOpposed } = relationOf(labels, losses);
    if (!isOpposed) return [];
    return `the predictions in ${file} have a correlation of ${formatFixed(correlation, 2)} with stage one's losses. Are they profits, or ranks with the worst first?`;
  });
}

function lossFileWarnings(run: Run, { dataset, estimates }: Pick<Findings, "dataset" | "estimates">): string[] {
  const file = run.pipeline.stageOne.lossFile ?? run.pipeline.stageTwo.lossFile;
  if (file === undefined) return [];
  const [widest] = estimates.tasks
    .flatMap(({ outcome }) => outcome ?? [])
    .sort((a, b) => b.rows.length - a.rows.length);
  const labels = dataset.stageOne?.labels;
  return [
    ...mixedModels(run, file),
    ...(widest && labels ? disagreement(selectRows(labels, 1, widest.rows), widest.losses) : []),
  ];
}

export function ownLossWarnings(run: Run, findings: Pick<Findings, "dataset" | "proxies" | "estimates">): string[] {
  return [...opposedPredictions(findings), ...lossFileWarnings(run, findings)];
}
