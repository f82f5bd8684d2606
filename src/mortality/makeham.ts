import type { LifeTable } from "./table-file/rates.js";

/** Makeham's law: the force of mortality at age x is a + b·cˣ. */
export interface MakehamLaw {
  readonly a: number;
  readonly b: number;
  readonly c: number;
}

/** The age at which the law's table closes with q = 1. */
const LAST_AGE = 130;

export function makehamTable({ a, b, c }: MakehamLaw): LifeTable {
  const ultimate = Array.from({ length: LAST_AGE + 1 }, (_, age) =>
    age === LAST_AGE ? 1 : -Math.expm1(-a - (b * c ** age * (c - 1)) / Math.log(c)),
  );
  return { name: "Makeham's law", ultimate, select: [] };
}
