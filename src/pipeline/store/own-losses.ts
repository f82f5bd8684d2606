// Losses from the user's own model, matched to the scenarios by id.

import { InputError } from "../../input/error.js";
import { idFinder } from "../../io/table/ids.js";
import { counted, listed, quoted } from "../../text/wording.js";
import type { Run } from "../run.js";
import { type LossFileOptions, readLossFile } from "./loss-file.js";

/** How a user's files name the scenarios: by their own ids, or else by number from 0. */
export interface Naming {
  readonly ids: readonly string[] | null;
  readonly count: number;
}

export function idOf({ ids }: Pick<Naming, "ids">, row: number): string {
  return ids?.[row] ?? String(row);
}

export function lossSheet({ pipeline }: Run, stage: "stageOne" | "stageTwo"): LossFileOptions {
  return { sheet: pipeline[stage].sheet, sheetOption: `${stage}.sheet` };
}

/** Each scenario's loss, or NaN where the file has none. It must have all the `needed` rows, and no unknown id. */
export async function readOwnLosses(
  path: string,
  naming: Naming,
  needed: Int32Array,
  run: Run,
  options?: LossFileOptions,
): Promise<Float64Array> {
  const file = await readLossFile(path, options);
  run.hear(path, file.notes);
  const losses = new Float64Array(naming.count).fill(Number.NaN);
  const rowOf = idFinder(Array.from(losses, (_, row) => idOf(naming, row)));
  const unknown: string[] = [];
  file.ids.forEach((id, at) => {
    const row = rowOf(id);
    if (row === undefined) unknown.push(id);
    else if (Number.isNaN(losses[row])) losses[row] = file.losses[at];
    else
      throw new InputError(
        `${path}: has the id ${quoted(idOf(naming, row))} twice, in two spellings. Give each scenario one row.`,
      );
  });
  const missing = Array.from(
    needed.filter((row) => Number.isNaN(losses[row])),
    (row) => idOf(naming, row),
  );
  const list = (ids: string[]): string => listed(ids.map(quoted), 10);
  const faults = [
    ...(missing.length > 0 ? [`is missing ${counted(missing.length, "id")}: ${list(missing)}`] : []),
    ...(unknown.length > 0 ? [`has ${counted(unknown.length, "unknown id")}: ${list(unknown)}`] : []),
  ];
  if (faults.length === 0) return losses;
  const hint =
    naming.ids || unknown.length === 0 ? "" : " The scenarios have no ids of their own, so they are numbered from 0.";
  throw new InputError(`${path}: ${faults.join(", and ")}.${hint}`);
}
