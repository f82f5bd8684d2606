// Follows every page as a reader would, at a small size. A block under "<!-- not run: why -->" is listed as skipped.

import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { RandomStream } from "../src/math/random.js";
import { MAIN, ROOT, sets, tempFolder } from "./support/cli.js";
import { PAGES, readPage } from "./support/docs.js";
import { commandOutput } from "./support/in-process.js";
import { findTool } from "./support/tools.js";

const { scripts } = JSON.parse(readPage("package.json"));
const PIECES = /(?:<!-- not run: ([^\n]*) -->\s*)?^```(\w*)\n(.*?)^```|`((?:npx tailnest|tailnest|npm) [^`]+)`/gms;

/** A page's commands, in blocks and in its sentences, and the files that it says to save, in order. */
function stepsOf(page) {
  return Array.from(readPage(page).matchAll(PIECES)).flatMap(([, reason, language, block, span]) => {
    if (reason) return { skipped: reason };
    // "tailnest value" alone names a command, and "<file>" stands for the reader's own word.
    if (span) return /<|^tailnest (?!init|list)\S+$/.test(span) ? [] : { line: span };
    const file = language === "yaml" && /^# (\S+\.yaml)/.exec(block)?.[1];
    if (file) return { file, text: block };
    if (language !== "sh" && !/^(npx )?tailnest \w/m.test(block)) return [];
    const lines = block
      .replaceAll("\\\n", "")
      .replace(/ +#.*/g, "")
      .split(/\n| && /);
    return lines.flatMap((line) => (line === "" ? [] : { line }));
  });
}

const SMALL_HEDGE = {
  stageOne: { policies: 2 },
  "stageTwo.policies": 4,
  proxies: [{ type: "delta", steps: 20, modelPoints: 4 }],
};

/** Flags for the first pattern that a command matches. A later flag replaces an earlier one. */
const SMALLER = [
  [/^run book-/, sets({ ...SMALL_HEDGE, "book.synthetic": 4, "scenarios.count": 50, horizonMonths: 12 })],
  [/^run company/, sets(SMALL_HEDGE)],
  [/^compare gm.*--repeat/, [...sets({ "scenarios.count": 200, "contract.months": 6 }), "--repeat", "2"]],
  [/^compare gm.*scenarios.count/, sets({ "contract.months": 3, "stageTwo.innerPaths": 8 })],
  [/^(run|compare) gm/, sets({ "scenarios.count": 100, "contract.months": 12, "stageTwo.innerPaths": 20 })],
  [/^value gan-valdez/, sets({ "book.synthetic": 20, paths: 64 })],
  [/^value (?!gmab-binomial)/, sets({ paths: 256 })],
  [/^portfolio/, sets({ "scenarios.count": 40, surrogate: { scenarios: 20, innerPaths: 8 }, "nested.innerPaths": 8 })],
  [/^greeks/, sets({ "paths.outer": 64 })],
  [/^longevity.*--study/, sets({ study: { budgets: [1000], repeats: 2 } })],
  [/^make-book policies/, ["--policies", "3"]],
  [/^make-scenarios/, ["--count", "50"]],
] as const;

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

/** Stand-ins for the files that a page takes its reader to have. */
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
};

async function runTailnest(folder, words) {
  const args = words.match(/"[^"]*"|\S+/g).map((word) => word.replaceAll('"', ""));
  for (const word of args) {
    if (word === "datasets/sample.arrow") cpSync(join(ROOT, word), join(folder, word));
    if (Object.hasOwn(READERS_FILES, word))
      writeFileSync(join(folder, word), READERS_FILES[word](new RandomStream([1])));
  }
  const smaller = SMALLER.find(([pattern]) => pattern.test(words))?.[1] ?? [];
  expect(await commandOutput(folder, [...args, ...smaller]), words).toMatch(/^(?!.*NaN).+/s);
}

/** npm's scripts are the tests and benchmarks themselves, so they only have to exist. */
function checkNpm(line) {
  expect(line).toMatch(/^npm (ci|install|pack|test|run)\b/);
  const [, script, name] = /^npm run (\S+)(?: -- (\S+))?/.exec(line) ?? [];
  if (script) expect(scripts, line).toHaveProperty([script]);
  if (script === "bench" && name)
    expect(
      ["bench", "bench/experiments"].some((folder) => existsSync(join(ROOT, folder, `${name}.js`))),
      line,
    ).toBe(true);
}

const pages = PAGES.map((page) => ({ page, steps: stepsOf(page) })).filter(({ steps }) => steps.length > 0);

describe.each(pages)("$page", ({ steps }) => {
  for (const { skipped } of steps) if (skipped) test.skip(`a block is not run, as ${skipped}`);

  test("every command runs", async () => {
    const folder = tempFolder();
    for (const { file, text, line } of steps) {
      if (file) writeFileSync(join(folder, file), text);
      if (!line) continue;
      const command = line === "npm start" ? scripts.start.replace(/.*main\.js/, "tailnest") : line;
      const words = /^(?:npx )?tailnest (.+)/s.exec(command)?.[1];
      if (words) await runTailnest(folder, words);
      else checkNpm(line);
    }
  });
});

test("the commands were found, and few blocks are skipped", () => {
  const steps = pages.flatMap((page) => page.steps);
  expect(steps.filter(({ line }) => line?.includes("tailnest")).length).toBeGreaterThan(50);
  expect(steps.filter(({ skipped }) => skipped).length).toBeLessThanOrEqual(3);
});

const python = findTool("python3 with scikit-learn");

test.skipIf(!python || process.platform === "win32")("the call from Python prints an answer", () => {
  const folder = tempFolder();
  const bin = join(folder, "node_modules", ".bin");
  mkdirSync(bin, { recursive: true });
  writeFileSync(join(bin, "tailnest"), `#!/bin/sh\nexec "${process.execPath}" "${MAIN}" "$@"\n`, { mode: 0o755 });
  const [, code] = /```python\n(.*?)```/s.exec(readPage("docs/guides/python-and-r.md"));
  const printed = execFileSync(python, ["-c", code], { cwd: folder, encoding: "utf8", stdio: "pipe" });
  expect(printed).toMatch(/^\d+\.\d+ (True|False)\n$/);
});
