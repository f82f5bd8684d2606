import { expect, test } from "vitest";
import runDeltaTask from "../../src/proxies/delta-worker.js";
import { modelOf, scenariosOf, settingsOf } from "../support/models.js";

/** Slopes that change with the date, the moneyness and the regime, on knots that some scenarios pass on either side. */
const surfacesOf = ({ contract, market }) =>
  Array.from({ length: contract.months }, (_, month) => ({
    ...{ degree: 1, terms: 0, low: -3, high: month === 0 ? -3 : -0.05, yKnots: market.stateKnots },
    coefficients: new Float64Array(6 * market.stateKnots.length).map((_, at) => Math.sin(at + month) / 4 - 0.5),
  }));

function bothLosses(contract, market, change = (scenarios) => scenarios, hedge = undefined) {
  const model = modelOf(contract, market);
  const task = {
    model: { ...settingsOf(contract, market), hedge },
    scenarios: change(scenariosOf(model, 23)),
    surfaces: surfacesOf(model),
  };
  return [true, false].map((mayRound) => [...runDeltaTask({ ...task, mayRound })[0]]);
}

test("a month's loss under a fitted hedge, worked by hand", () => {
  const contract = { months: 1, withdrawalRate: 0.9, grossFee: 0.5, netFee: 0.25 };
  const [losses] = runDeltaTask({
    model: settingsOf(contract, { type: "gbm", riskFreeRate: 0 }),
    scenarios: { count: 1, months: 1, returns: Float32Array.of(Math.log(0.8)), regimes: null },
    surfaces: [{ degree: 1, terms: 0, low: 0, high: 1, yKnots: [0], coefficients: Float64Array.of(-0.5, -0.5) }],
    mayRound: true,
  });
  // The fund ends at 400, short of the withdrawal by 500, and earns 100. Half a unit, sold short, gains 100.
  expect(losses[0]).toBeCloseTo(300, 3);
});

test.each([
  ["one regime", { type: "gbm" }, undefined],
  ["known regimes", { type: "rsln" }, undefined],
  ["filtered regimes", { type: "rsln" }, (scenarios) => ({ ...scenarios, regimes: null })],
])("with %s, the kernel gives its twin's losses to five digits of the premium", (_, market, change) => {
  const [rounded, exact] = bothLosses({ months: 150, withdrawalRate: 0.008, premium: 5000 }, market, change);
  expect(rounded).not.toEqual(exact);
  expect(Math.max(...exact.map((loss, row) => Math.abs(loss - rounded[row])))).toBeLessThan(0.05);
});

test.each([
  ["lapses", { lapse: "static" }],
  ["a GMMB", { type: "gmmb" }],
  ["GARCH", {}, { type: "garch" }],
  ["costs", {}, {}, undefined, { everyMonths: 1, cost: 0.01 }],
  ["a quarterly hedge", {}, {}, undefined, { everyMonths: 3, cost: 0 }],
  ["no hedge", {}, {}, undefined, { everyMonths: 1, cost: 0, isIdle: true }],
  ["an index beyond single precision", {}, {}, (scenarios) => ({ ...scenarios, returns: scenarios.returns.fill(9) })],
])("the kernel leaves %s to its twin", (_, contract, market = {}, change = undefined, hedge = undefined) => {
  const [rounded, exact] = bothLosses({ months: 12, ...contract }, market, change, hedge);
  expect(rounded).toEqual(exact);
});

test("surfaces that are too large for the kernel go to its twin", () => {
  const model = modelOf({ months: 200 });
  const surfaces = surfacesOf(model).map((own) => ({ ...own, coefficients: new Float64Array(2002).fill(-0.5) }));
  const task = { model: settingsOf({ months: 200 }), scenarios: scenariosOf(model, 2), surfaces };
  expect(runDeltaTask({ ...task, mayRound: true })).toEqual(runDeltaTask(task));
});
