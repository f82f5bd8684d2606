import { formatPortfolio } from "../../portfolio/report/text.js";
import { runPortfolio } from "../../portfolio/run.js";
import { loadPortfolioSettings } from "../../portfolio/schema.js";
import type { Override } from "../../spec/overrides.js";
import { overridesOf, print, withResources } from "../context.js";
import type { SpecFlags } from "../flags.js";

/** The flags that stand for a key of the settings. */
const KEY_FLAGS = {
  method: "--method",
  sample: "--sample",
  check: "--check",
  skipUnsupported: "--skip-unsupported",
  dateOrder: "--date-order",
  sheet: "--sheet",
};

type PortfolioFlags = SpecFlags & Partial<Record<keyof typeof KEY_FLAGS, unknown>> & { readonly settings?: string };

export async function portfolioAction(path: string, flags: PortfolioFlags): Promise<void> {
  const given = Object.entries(KEY_FLAGS)
    .map(([key, source]): Override => ({ path: [key], value: flags[key as keyof typeof KEY_FLAGS], source }))
    .filter(({ value }) => value !== undefined);
  const settings = await loadPortfolioSettings(path, [...overridesOf(flags), ...given], flags.settings);
  print(flags, await withResources(flags, (resources) => runPortfolio(path, settings, resources)), formatPortfolio);
}
