// The table of estimators. A path adds one number to the column of each.

export const GREEKS = ["delta", "gamma", "vega", "rho", "vanna", "deltaRho"] as const;
export type Greek = (typeof GREEKS)[number];
export type GreekMethod = "pathwise" | "likelihood-ratio" | "mixed" | "mixed-reversed" | "bump";

/** In the order of the paper's Table 2. */
export const COLUMN = {
  value: 0,
  chargeBase: 1,
  delta: { pathwise: 2, "likelihood-ratio": 3, bump: 4 },
  gamma: { "likelihood-ratio": 5, mixed: 6, bump: 7 },
  vega: { pathwise: 8, "likelihood-ratio": 9, bump: 10 },
  rho: { pathwise: 11, "likelihood-ratio": 12, bump: 13 },
  vanna: { mixed: 14, "mixed-reversed": 15, bump: 16 },
  deltaRho: { mixed: 17, "mixed-reversed": 18, bump: 19 },
  valueAndBase: 20,
} as const;

export const COLUMNS = 21;

export const METHOD_CHOICES = ["best", "all", "pathwise", "likelihood-ratio", "mixed", "bump"] as const;
export type MethodChoice = (typeof METHOD_CHOICES)[number];

export interface Estimator {
  readonly quantity: Greek;
  readonly method: GreekMethod;
  readonly column: number;
}

/** Pathwise for the first-order Greeks and mixed for the second-order ones: each Greek has just one of the two. */
export function isBest(method: string): boolean {
  return method === "pathwise" || method === "mixed";
}

export function estimatorsOf(choice: MethodChoice): Estimator[] {
  const all = GREEKS.flatMap((quantity) =>
    Object.entries(COLUMN[quantity]).map(([method, column]) => ({ quantity, method: method as GreekMethod, column })),
  );
  return all.filter(
    ({ method }) => choice === "all" || (choice === "best" ? isBest(method) : method.startsWith(choice)),
  );
}
