import { type PortfolioChoices, portfolioRoute } from "../../library/routes/portfolio.js";
import { formatPortfolio } from "../../portfolio/report/text.js";
import { callerOf, print } from "../context.js";
import type { SpecFlags } from "../flags.js";

export async function portfolioAction(path: string, flags: SpecFlags & PortfolioChoices): Promise<void> {
  print(flags, await portfolioRoute(path, flags, callerOf(flags)), formatPortfolio);
}
