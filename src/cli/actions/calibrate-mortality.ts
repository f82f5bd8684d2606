import { calibrateMortality, type MortalityOptions } from "../../calibration/lee-carter/run.js";
import { formatMortalityFit } from "../../calibration/lee-carter/text.js";
import { print } from "../context.js";
import type { OutputFlags } from "../flags.js";

export async function calibrateMortalityAction(path: string, flags: OutputFlags & MortalityOptions): Promise<void> {
  const result = await calibrateMortality(path, flags);
  for (const note of result.notes) process.stderr.write(`${note}\n`);
  print(flags, result, formatMortalityFit);
}
