import type { PortfolioResult } from "../../portfolio/report/result.js";
import { runPortfolio } from "../../portfolio/run.js";
import { loadPortfolioSettings } from "../../portfolio/schema.js";
import type { SpecSource } from "../../spec/load.js";
import { type Caller, overridesWith } from "./caller.js";

/** Each stands for the key of that name in the settings. */
export interface PortfolioChoices {
  /** By default, "surrogate". */
  readonly method?: "surrogate" | "nested";
  /** How many policies to value. By default, all. */
  readonly sample?: number;
  /** Whether to run the full simulation too, and compare the surrogate with it. */
  readonly check?: boolean;
  /** How to read a date such as 03/04/2020. */
  readonly dateOrder?: "day-first" | "month-first";
  /** Which sheet of a workbook holds the policies. */
  readonly sheet?: string | number;
}

export async function portfolioRoute(
  path: string,
  choices: PortfolioChoices & { readonly settings?: SpecSource; readonly skipUnsupported?: boolean },
  caller: Caller,
): Promise<PortfolioResult> {
  const keys = ["method", "sample", "check", "skipUnsupported", "dateOrder", "sheet"] as const;
  const settings = await loadPortfolioSettings(path, overridesWith(caller, choices, keys), choices.settings);
  return caller.withResources((resources) => runPortfolio(path, settings, resources));
}
