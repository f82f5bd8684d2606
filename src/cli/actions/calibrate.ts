import { type CalibrationOptions, calibrateFile } from "../../calibration/calibrate.js";
import { requireFitTarget, saveFit } from "../../calibration/save.js";
import { formatCalibration } from "../../calibration/text.js";
import { plainNotes } from "../../input/remarks.js";
import { SCHEMA_VERSION as schemaVersion } from "../../io/stamp.js";
import { print } from "../context.js";
import type { OutputFlags } from "../flags.js";

export async function calibrateAction(
  path: string,
  flags: OutputFlags & CalibrationOptions & { readonly save?: string },
): Promise<void> {
  const { save } = flags;
  if (save !== undefined) await requireFitTarget(save, path);
  const calibration = await calibrateFile(path, flags);
  for (const note of plainNotes(calibration.notes)) process.stderr.write(`${path}: ${note}\n`);
  if (save === undefined) return print(flags, { schemaVersion, ...calibration }, formatCalibration);
  await saveFit(save, calibration);
  const rates = calibration.model === "indices" ? "rates: { curve: 0.03 }" : "annualRiskFreeRate: 0.03";
  const usage = `Saved to ${save}. Name it beside your own rates, as in\nmarket: { file: ${save}, ${rates} }`;
  print(
    flags,
    { schemaVersion, ...calibration, files: { market: save } },
    (result) => `${formatCalibration(result)}\n\n${usage}`,
  );
}
