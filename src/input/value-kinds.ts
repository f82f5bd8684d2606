/**
 * What the numbers of a series can be: index levels or their logarithms, monthly growth factors, and simple or log
 * returns, as fractions or in percent.
 */
export const VALUE_KINDS = [
  "levels",
  "factors",
  "returns",
  "log-returns",
  "percent",
  "log-percent",
  "log-levels",
] as const;
export type ValueKind = (typeof VALUE_KINDS)[number];
