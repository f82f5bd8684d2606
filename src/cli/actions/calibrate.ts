import { formatMortalityFit } from "../../calibration/lee-carter/text.js";
import { formatCalibration } from "../../calibration/text.js";
import {
  calibrateRoute,
  type MarketChoices,
  type MarketFit,
  type MortalityChoices,
} from "../../library/routes/calibrate.js";
import { callerOf, print } from "../context.js";
import type { WorkFlags } from "../flags.js";

function formatMarketFit(fit: MarketFit): string {
  if (!fit.files) return formatCalibration(fit);
  const rates = fit.model === "indices" ? "rates: { curve: 0.03 }" : "annualRiskFreeRate: 0.03";
  const { market } = fit.files;
  return `${formatCalibration(fit)}\n\nSaved to ${market}. Name it beside your own rates, as in\nmarket: { file: ${market}, ${rates} }`;
}

export async function calibrateAction(
  path: string,
  flags: WorkFlags & (MarketChoices | MortalityChoices),
): Promise<void> {
  print(flags, await calibrateRoute(path, flags, callerOf(flags)), (fit) =>
    fit.model === "lee-carter" ? formatMortalityFit(fit) : formatMarketFit(fit),
  );
}
