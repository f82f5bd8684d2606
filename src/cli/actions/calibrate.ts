import { type CalibrationOptions, calibrateFile } from "../../calibration/calibrate.js";
import { formatCalibration } from "../../calibration/text.js";
import { plainNotes } from "../../input/remarks.js";
import { SCHEMA_VERSION as schemaVersion } from "../../io/stamp.js";
import { print } from "../context.js";
import type { OutputFlags } from "../flags.js";

export async function calibrateAction(path: string, flags: OutputFlags & CalibrationOptions): Promise<void> {
  const calibration = await calibrateFile(path, flags);
  for (const note of plainNotes(calibration.notes)) process.stderr.write(`${path}: ${note}\n`);
  print(flags, { schemaVersion, ...calibration }, formatCalibration);
}
