// Files of one loss for each scenario: the truth, and a proxy's predictions.

import { requireSettings } from "../../compute/workspace.js";
import type { SimulatedLosses } from "../../hedging/plan.js";
import { ArrowFile } from "../../io/arrow-file.js";
import { writeArrowFile } from "../../io/arrow-writer.js";
import { type Stamp, UnusableError } from "../../io/stamp.js";
import { range } from "../../math/moments.js";
import { stageStamp } from "./corrections.js";
import { type NamedScenarios, rowNames } from "./dataset-file.js";

export interface StoredLosses {
  readonly path: string;
  readonly kind: "truth" | "predictions";
  readonly settings: object;
}

export type Losses = Omit<SimulatedLosses, "leftOutLosses">;

export function writeLosses(
  { path, kind, settings }: StoredLosses,
  { ids }: NamedScenarios,
  { losses, unhedgedLosses, parts }: Losses,
): Promise<void> {
  const columns = {
    ...rowNames(ids, range(0, losses.length)),
    loss: { values: losses },
    unhedgedLoss: unhedgedLosses ? { values: unhedgedLosses } : null,
    parts: parts ? { values: parts, width: parts.length / losses.length } : null,
  };
  return writeArrowFile(path, stageStamp(kind, settings), (append) => append(losses.length, columns));
}

export async function readLosses(
  { path, kind, settings }: StoredLosses,
  { scenarios }: NamedScenarios,
): Promise<Losses & { stamp: Stamp }> {
  const file = await ArrowFile.open(path, kind, (stamp) => requireSettings(path, stamp.settings, settings));
  if (file.rows !== scenarios.count) throw new UnusableError(`${path} has ${file.rows} rows, not ${scenarios.count}.`);
  const [unhedgedLosses, parts] = ["unhedgedLoss", "parts"].map((name) =>
    file.width(name) > 0 ? file.numbers(name, Float64Array) : undefined,
  );
  return { losses: file.numbers("loss", Float64Array), unhedgedLosses, parts, stamp: file.stamp };
}
