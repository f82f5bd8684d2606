import { HopelessError } from "../input/error.js";

export function requireFiniteValues(values: Float64Array): void {
  if (values.every(Number.isFinite)) return;
  throw new HopelessError(
    "an account or a benefit base grows beyond the range of the arithmetic. " +
      "Check that the market's rates and volatilities are per month, and that every rate is a fraction.",
  );
}
