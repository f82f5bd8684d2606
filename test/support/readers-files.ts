// Stand-ins for the files that a page of the manual takes its reader to have.
import { cpSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { RandomStream } from "../../src/math/random.js";
import { ROOT } from "./cli.js";

function table(header, count, rowAt) {
  return [header, ...Array.from({ length: count }, (_, row) => rowAt(row).join(","))].join("\n");
}

function walk(stream, count, volatility) {
  let level = 100;
  return Array.from({ length: count }, () => (level *= Math.exp(0.005 + volatility * stream.normal())));
}

function byYearAndAge(title, valueAt) {
  const rows = Array.from({ length: 50 * 30 }, (_, row) => {
    const [year, age] = [Math.floor(row / 30), row % 30];
    const value = valueAt(year, age).toFixed(2);
    return `${1962 + year} ${60 + age} ${value} ${value} ${2 * Number(value)}`;
  });
  return `Anywhere, ${title} (period 1x1)\n\nYear Age Female Male Total\n${rows.join("\n")}\n`;
}

const ages = (rowAt) =>
  Array.from({ length: 111 }, (_, age) => rowAt(age, Math.min(1, 0.0003 + 2e-5 * Math.exp(0.1 * age))));
const lifeTable = () => ages((age, rate) => `${age},${rate}`).join("\n");

/** Sixteen paths of two years' monthly growth factors. */
const paths = (stream) =>
  Array.from({ length: 16 }, () => Array.from({ length: 24 }, () => Math.exp(0.04 * stream.normal())).join(",")).join(
    "\n",
  );

const MATURING = {
  ...{ recordID: 1, survivorShip: 1, gender: "F", productType: "MBRP", issueDate: "2005-06-01", matDate: "2015-06-01" },
  ...{ birthDate: "1960-01-01", currentDate: "2014-06-01", baseFee: 0.02, riderFee: 0.005, rollUpRate: 0, gbAmt: 100 },
  ...{ gmwbBalance: 0, wbWithdrawalRate: 0 },
  ...Object.fromEntries(
    Array.from({ length: 10 }, (_, fund) => [
      [`FundValue${fund + 1}`, 10],
      [`FundFee${fund + 1}`, 0.004],
    ]).flat(),
  ),
};

const READERS_FILES = {
  "history.csv"(stream) {
    const [equity, bonds] = [walk(stream, 180, 0.04), walk(stream, 180, 0.01)];
    const month = (row) => new Date(Date.UTC(1990, row)).toISOString().slice(0, 7);
    return table("date,SP500,Agg", 180, (row) => [month(row), equity[row], bonds[row]]);
  },
  "scenarios.csv": (stream) => table("scenario,0,1,2,3", 20, (row) => [row, 100, ...walk(stream, 3, 0.04)]),
  "Deaths_1x1.txt": (stream) =>
    byYearAndAge("Deaths", (year, age) => 800 * Math.exp(0.1 * age - 0.015 * year + 0.02 * stream.normal())),
  "Exposures_1x1.txt": () => byYearAndAge("Exposure to risk", () => 100_000),
  "RMC00.xml": () =>
    `<XTbML><Table><Values><Axis>${ages((age, rate) => `<Y t="${age}">${rate}</Y>`).join("")}</Axis></Values></Table></XTbML>`,
  "inforce.csv": () => table(Object.keys(MATURING), 1, () => Object.values(MATURING)),
  "iam1996-female.csv": lifeTable,
  "iam1996-male.csv": lifeTable,
  "forward-curves.csv": () => table("month,base", 24, (row) => [row + 1, 0.02]),
  ...Object.fromEntries(
    ["LargeCapEquity", "SmallCapEquity", "IntlEquity", "FixedIncome", "Money"].map((name) => [`${name}.csv`, paths]),
  ),
};

/** Writes each of those files that a command names. */
export function supplyFiles(folder, command) {
  for (const name of command.split(/[\s=,"]+/)) {
    if (name === "datasets/sample.arrow") cpSync(join(ROOT, name), join(folder, name));
    if (Object.hasOwn(READERS_FILES, name))
      writeFileSync(join(folder, name), READERS_FILES[name](new RandomStream([1])));
  }
}
