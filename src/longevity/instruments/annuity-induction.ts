// An annuity's value by backward induction: aₜ(κ) = e⁻ʳ E[p(κ′) (1 + aₜ₊₁(κ′))], with p the year's survival.
import { normalDensity } from "../../math/probit.js";
import { deathRate } from "../../mortality/lee-carter.js";
import type { InstrumentBasis } from "./instrument.js";

/** The trapezoid rule on a smooth function times a normal density is exact to rounding at this spacing. */
const NODES_PER_SD = 3;
/** Standard deviations beyond which the normal density adds nothing. */
const REACH = 8;

/** E[values(place + a year's noise)], with `place` in nodes. Beyond the grid, its ends stand in. */
function smooth(values: Float64Array, place: number): number {
  const nearest = Math.round(place);
  let sum = 0;
  for (let node = nearest - REACH * NODES_PER_SD; node <= nearest + REACH * NODES_PER_SD; node++) {
    sum += values[Math.min(Math.max(node, 0), values.length - 1)] * normalDensity((node - place) / NODES_PER_SD);
  }
  return sum / NODES_PER_SD;
}

/** The value at each κ of `payments` more payments to someone aged `age` at the horizon. */
export function inductAnnuity(
  { model, interestRate }: InstrumentBasis,
  age: number,
  payments: number,
  kappas: Float64Array,
): Float64Array {
  const spacing = model.volatility / NODES_PER_SD;
  const margin = REACH * model.volatility * Math.sqrt(payments);
  const low = kappas.reduce((a, b) => Math.min(a, b)) - margin;
  const high = kappas.reduce((a, b) => Math.max(a, b)) + margin;
  // The value a year before a payment, given κ in the payment's year. The grid moves with the drift.
  let due = new Float64Array(Math.ceil((high - low) / spacing) + 1);
  for (let year = payments; year >= 1; year--) {
    due = due.map((_, node, later) => {
      const rate = deathRate(model, age + year - 1, low + node * spacing + year * model.drift);
      return Math.exp(-interestRate - rate) * (1 + smooth(later, node));
    });
  }
  return kappas.map((kappa) => smooth(due, (kappa - low) / spacing));
}
