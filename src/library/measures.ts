import { z } from "zod";
import { validate } from "../input/validate.js";
import { tailMeasures as measure, type TailMeasures } from "../risk/tail.js";
import { riskLevel } from "../spec/keys.js";
import { finiteNumbers } from "./arrays.js";

/**
 * VaR and CVaR of equally likely losses. VaR is the ⌈level × count⌉-th smallest. CVaR is the mean of the
 * (1 − level) × count largest, with a fractional weight on the boundary loss.
 */
export function tailMeasures(losses: ArrayLike<number>, level = 0.95): TailMeasures {
  validate(z.object({ level: riskLevel }), { level }, () => "tailMeasures");
  return measure(finiteNumbers("losses", losses), level);
}
