// Holds the manual to the product: its links, and the fields and columns that commands really write.

import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { filesUnder, ROOT, sets, tempFolder } from "./support/cli.js";
import { codeSpans, MANUAL, PAGES, readPage, withoutBlocks } from "./support/docs.js";
import { commandOutput } from "./support/in-process.js";

/** A page's text under each heading of this depth or less, by the anchor that GitHub gives it. */
function sectionsOf(page, depth = 6) {
  const [, ...parts] = withoutBlocks(readPage(page)).split(new RegExp(`^#{1,${depth}} `, "m"));
  const anchor = (part) =>
    part
      .split("\n")[0]
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-");
  return new Map(parts.map((part) => [anchor(part), part]));
}

test("every link leads to a file and a heading, and the index lists every page", () => {
  const broken = PAGES.flatMap((page) =>
    Array.from(readPage(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g)).flatMap(([link, file, anchor]) => {
      const target = file ? join(dirname(page), file) : page;
      return existsSync(join(ROOT, target)) && (!anchor || sectionsOf(target).has(anchor)) ? [] : `${page} ${link}`;
    }),
  );
  expect(broken).toEqual([]);
  const index = readPage("docs/README.md");
  expect(MANUAL.filter((page) => !index.includes(`(${page.slice("docs/".length)})`))).toEqual(["docs/README.md"]);
});

test("every page that the source names exists", () => {
  const named = filesUnder(join(ROOT, "src")).flatMap(
    (file) => readPage(`src/${file}`).match(/docs\/[\w/-]+\.md/g) ?? [],
  );
  expect(named.length).toBeGreaterThan(0);
  expect(named.filter((page) => !MANUAL.includes(page))).toEqual([]);
});

test("every source file that a page names exists", () => {
  const files = ["src", "test", "bench"].flatMap((top) => filesUnder(join(ROOT, top)).map((file) => `/${top}/${file}`));
  const named = PAGES.flatMap((page) => codeSpans(readPage(page))).filter((span) => /^[\w/.-]+\.ts$/.test(span));
  expect(named.length).toBeGreaterThan(0);
  expect(named.filter((name) => !files.some((file) => file.endsWith(`/${name}`)))).toEqual([]);
});

/** Their keys are the user's own names, a pipeline's keys, or another command's whole document. */
const OPAQUE = ["models", "gains", "costs", "values", "market", "runs"];
/** Where these are not lists, their keys are the user's names for groups of fields. */
const BY_NAME = ["deltas", "products"];

function fieldsOf(value, parent = "") {
  if (Array.isArray(value)) return parent === "runs" ? [] : value.flatMap((item) => fieldsOf(item));
  if (typeof value !== "object" || value === null || OPAQUE.includes(parent)) return [];
  return Object.entries(value).flatMap(([key, item]) => [
    ...(BY_NAME.includes(parent) ? [] : [key]),
    ...fieldsOf(item, key),
  ]);
}

function columnsOf(folder, { files = {} }) {
  const tables = Object.values(files)
    .flat()
    .filter((path) => typeof path === "string" && path.endsWith(".csv"));
  return tables.flatMap((path) => readFileSync(join(folder, path), "utf8").split(/\r?\n/)[0].split(","));
}

const CONTRACT = {
  contract: { type: "gmmb", months: 3 },
  hedge: { cost: 0.001 },
  scenarios: { count: 100 },
  stageOne: { innerPaths: 8 },
  proxies: [{ type: "mlr", blend: { folds: 2 } }],
  stageTwo: { innerPaths: 8, estimator: "cross-fit" },
  standard: { innerPaths: 8 },
};
const BOOK = {
  book: { file: "policies.csv" },
  market: {
    type: "indices",
    indices: { equity: { annualMean: 0.07, annualVolatility: 0.16 } },
    rates: { curve: 0.03, annualVolatility: 0.008 },
  },
  horizonMonths: 2,
  scenarios: { count: 50 },
  stageOne: { policies: 4 },
  stageTwo: { policies: 4 },
  proxies: ["labels"],
};
const PORTFOLIO = sets({ "scenarios.count": 20, surrogate: { scenarios: 20, innerPaths: 8 }, "nested.innerPaths": 8 });
const SMALL_STUDY = sets({ "scenarios.count": 50, budget: 200, study: { budgets: [200], repeats: 2 } });
const OTHER = "other-commands";

/** Each command, after the section of the results' page that must name all that it writes. */
const COMMANDS = [
  [OTHER, "make-book policies.csv --policies 2 --funds equity"],
  ["run", "run contract.json"],
  ["run", "run contract.json --set stageTwo={innerPaths:8,margins:auto} --set hedge={} --set proxies=[mixture-lr]"],
  ["run", "run contract.json --dry-run"],
  ["run", "run book.json"],
  ["run", "run book.json --set reserve={}"],
  ["compare", "compare contract.json --repeat 2 --vary contract.guarantee=1"],
  [OTHER, "export datasets/contract/dataset.arrow --to dataset.csv"],
  [OTHER, "export datasets/contract/stage-two/nested-8.arrow --to stage-two.csv"],
  [OTHER, "export datasets/book/dataset.arrow --to book.csv"],
  [OTHER, "import dataset.csv --to imported.arrow"],
  ["run", "run own.json"],
  [OTHER, "predict models/contract/mlr imported.arrow"],
  [OTHER, "make-scenarios book.json --to set --count 20 --months 3 --long"],
  [OTHER, "import set/scenarios.yaml --to set.arrow"],
  [OTHER, "init"],
  [OTHER, "list"],
  ["value", "value gmab-binomial --fair-fee"],
  ["value", "value book.json --set paths=16 --fair-fee --trace P1"],
  ["portfolio", "portfolio policies.csv --settings settings.json --check", ...PORTFOLIO],
  ["greeks", "greeks case-a --set paths.outer=16"],
  ["longevity", "longevity k-call --study --set hedge=[{type:k-put}]", ...SMALL_STUDY],
  ["calibrate", "calibrate history.csv --model gbm --save fit.yaml"],
  ["calibrate", "calibrate deaths.csv --model lee-carter"],
];

test("the manual names every JSON field and CSV column, under its command", async () => {
  const folder = tempFolder();
  const deaths = Array.from(
    { length: 12 },
    (_, row) => `${2000 + (row >> 1)},${60 + (row % 2)},${900 - row ** 2},90000`,
  );
  const files = {
    "contract.json": JSON.stringify(CONTRACT),
    "book.json": JSON.stringify(BOOK),
    "settings.json": JSON.stringify({ market: BOOK.market }),
    "own.json":
      '{ "scenarios": { "file": "imported.arrow" }, "stageOne": { "lossFile": "dataset.csv" }, "proxies": ["mlr"] }',
    "history.csv": "level\n100\n103\n101\n106\n104\n",
    "deaths.csv": ["year,age,deaths,exposure", ...deaths].join("\n"),
  };
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);

  const results = sectionsOf("docs/reference/results.md", 2);
  // The results' page sends its reader to these for the tables of two commands.
  const elsewhere = {
    export: sectionsOf("docs/reference/files.md").get("datasets"),
    "make-book": sectionsOf("docs/reference/books.md").get("the-policies"),
  };
  const missing = [];
  for (const [section, line, ...flags] of COMMANDS) {
    const args = [...line.split(" ").map((word) => word.replaceAll(":", ": ")), ...flags, "--json"];
    const document = JSON.parse(await commandOutput(folder, args));
    const text = [results.get("every-command"), results.get(section), elsewhere[args[0]]].join("\n");
    const patterns = codeSpans(text).flatMap((span) =>
      /^[\w<>]+$/.test(span) ? new RegExp(`^${span.replace(/<\w+>/g, "[\\w.-]+")}$`) : [],
    );
    // Some columns are named after the book's own fund and products.
    const names = [...fieldsOf(document), ...columnsOf(folder, document)].filter(
      (name) => !/^(equity$|G[ML]\wB)/.test(name),
    );
    for (const name of new Set(names))
      if (!patterns.some((pattern) => pattern.test(name))) missing.push(`${line}: ${name}`);
  }
  expect(missing).toEqual([]);
});
