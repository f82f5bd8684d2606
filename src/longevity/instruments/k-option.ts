// Calls and puts on the period index itself.

import { z } from "zod";
import { between, section } from "../../input/fields.js";
import { normalCdf } from "../../math/normal.js";
import { normalDensity } from "../../math/probit.js";
import { kappaAfter } from "../../mortality/lee-carter.js";
import { significant } from "../../text/format.js";
import {
  expiryFault,
  type Instrument,
  type InstrumentBasis,
  type InstrumentTerms,
  type KappaPath,
  maturity,
  tangent,
  weight,
} from "./instrument.js";

const fields = {
  maturity,
  strike: between(-1e6, 1e6).optional().describe("K. By default, the κ that is expected at maturity."),
  weight,
};

export const kCallSchema = section({ type: z.literal("k-call"), ...fields });
export const kPutSchema = section({ type: z.literal("k-put"), ...fields });

type Settings = z.output<typeof kCallSchema | typeof kPutSchema>;

export function kOption(settings: Settings): InstrumentTerms {
  return { fault: (basis) => expiryFault("maturity", settings.maturity, basis), on: (basis) => build(settings, basis) };
}

function build(settings: Settings, { model, horizon, interestRate }: InstrumentBasis): Instrument {
  const strike = settings.strike ?? kappaAfter(model, settings.maturity).mean;
  const sign = settings.type === "k-call" ? 1 : -1;
  const years = settings.maturity - horizon;
  const discount = Math.exp(-interestRate * years);
  const payoff = (path: KappaPath): number => discount * Math.max(sign * (path[years] - strike), 0);
  return {
    label: `K-${sign > 0 ? "call" : "put"} struck at ${significant(strike, 4)}, maturing in year ${settings.maturity}`,
    years: [years],
    payoff,
    expansion: tangent(payoff, (path) => (sign * (path[years] - strike) > 0 ? sign * discount : 0)),
    exactValues: (kappas) =>
      kappas.map((kappa) => {
        const { mean, sd } = kappaAfter(model, years, kappa);
        const d = (sign * (mean - strike)) / sd;
        return discount * sd * (normalDensity(d) + d * normalCdf(d));
      }),
  };
}
