// The GMAB on a recombining binomial tree.
import type { z } from "zod";
import { InputError } from "../input/error.js";
import { between, section, whole } from "../input/fields.js";
import type { GmabTree } from "./products.js";
import { type Values, valuesFrom } from "./values.js";

const factor = between(0, 100, { openLow: true });

export const treeSchema = section({
  steps: whole(1, 10_000_000).optional().describe("By default, one a year."),
  annualRate: between(-0.5, 0.5).default(0.05).describe("The risk-free rate, continuously compounded."),
  up: factor.default(1.2).describe("The index's factor in a step of one year that goes up."),
  down: factor.default(0.85).describe("And in one that goes down."),
  annualVolatility: between(0, 5, { openLow: true })
    .optional()
    .describe("Gives Cox, Ross and Rubinstein's factors, in place of up and down."),
}).refine(({ up, down }) => down < up, { path: ["down"], error: "must be below up." });

export type Tree = z.output<typeof treeSchema>;

export function stepsOf({ years }: GmabTree, { steps }: Tree): number {
  return steps ?? Math.ceil(years);
}

/** The log returns of a step. Shorter steps keep the centre and the spread that the factors have over a year. */
function movesOf({ up, down, annualVolatility }: Tree, stepYears: number): [up: number, down: number] {
  const centre = annualVolatility ? 0 : (Math.log(up * down) / 2) * stepYears;
  const spread = (annualVolatility ?? Math.log(up / down) / 2) * Math.sqrt(stepYears);
  return [centre + spread, centre - spread];
}

export function valueOnTree(contract: GmabTree, tree: Tree): Values {
  const { premium, years, annualFee, annualRollUp } = contract;
  const steps = stepsOf(contract, tree);
  const [up, down] = movesOf(tree, years / steps);
  const chance = Math.expm1((tree.annualRate * years) / steps - down) / Math.expm1(up - down);
  if (!(chance > 0 && chance < 1)) {
    throw new InputError(
      `tree.annualRate is ${tree.annualRate}, but a step's interest must lie between its down and up moves. Widen the moves, or take more steps.`,
    );
  }
  const logKept = years * Math.log1p(-annualFee);
  const logDiscount = -tree.annualRate * years;
  let [guarantee, account] = [0, 0];
  // Weights are kept as logs: in a deep tree, the number of paths to a node overflows and their chance underflows.
  let logWeight = steps * Math.log1p(-chance) + logDiscount;
  for (let ups = 0; ups <= steps; ups++) {
    const fund = premium * Math.exp(logWeight + logKept + ups * up + (steps - ups) * down);
    const base = premium * Math.exp(logWeight + annualRollUp * years);
    guarantee += Math.max(base - fund, 0);
    account += Math.max(base, fund);
    logWeight += Math.log(((steps - ups) * chance) / ((ups + 1) * (1 - chance)));
  }
  const fees = -premium * Math.expm1(logKept) + 0;
  const net = guarantee - fees;
  const parts = { value: premium + net, guarantee, fees, net, income: 0, account, direct: account };
  return valuesFrom((part) => ({ value: parts[part], standardError: 0 }));
}
