import { HopelessError } from "../input/error.js";

export function requireFiniteValues(values: Float64Array): void {
  if (values.every(Number.isFinite)) return;
  throw new HopelessError(
    "an account or a benefit base grows beyond the range of the arithmetic. " +
      "Check that every rate and volatility is a fraction, and is per month or per year as its key says.",
  );
}
