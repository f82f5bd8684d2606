// Risk-neutral paths of a book's market, and policies valued along them. kernels/policy/ is its one caller.
export { GENERATOR } from "./inner/layout";
export { fillAnnuity, fillCurve } from "./policy/bonds";
export * from "./policy/layout";
export { compoundFund, drawShocks, exponentiate, growByGarch, growByRegime, moveRates } from "./policy/paths";
export { plan } from "./policy/plan";
export { addGreeks, walk } from "./policy/walk";
