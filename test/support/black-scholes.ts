import { normalCdf } from "../../src/math/normal.js";

/** A European put, with the rate and the volatility in the unit of `time`. */
export function put(spot, strike, rate, volatility, time) {
  const sd = volatility * Math.sqrt(time);
  const d = (Math.log(spot / strike) + rate * time) / sd + sd / 2;
  return strike * Math.exp(-rate * time) * normalCdf(sd - d) - spot * normalCdf(-d);
}
