import { existsSync } from "node:fs";
import { Document, isScalar, visit } from "yaml";
import { InputError } from "../input/error.js";
import { writeWholeFile } from "../io/atomic.js";
import { requireTarget } from "../io/destination.js";
import { readTextFile } from "../io/text-file.js";
import type { Calibration } from "./calibrate.js";
import { fitTitle } from "./text.js";

const HEADING = "# Saved by tailnest calibrate:";

/** Fails before the fit if it could not be saved. An earlier fit may be written over, but not a pipeline. */
export async function requireFitTarget(path: string, history: string): Promise<void> {
  await requireTarget(path, [".yaml", ".yml"], history, "--save");
  if (existsSync(path) && !(await readTextFile(path)).startsWith(HEADING))
    throw new InputError(`--save is ${path}, which exists and is not a saved fit. Name another file.`);
}

/** Writes the market in full precision, for a spec's `market` to name. */
export function saveFit(path: string, calibration: Calibration): Promise<void> {
  const document = new Document({ market: calibration.market }, { aliasDuplicateObjects: false });
  visit(document, {
    Seq(_, list) {
      list.flow = list.items.every(isScalar);
    },
  });
  const text = document.toString({ lineWidth: 0, flowCollectionPadding: false });
  return writeWholeFile(path, `${HEADING} ${fitTitle(calibration)}\n${text}`);
}
