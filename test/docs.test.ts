// Follows every page as a reader would, at a small size.

import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { MAIN, ROOT, sets, tempFolder } from "./support/cli.js";
import { PAGES, readPage } from "./support/docs.js";
import { commandOutput } from "./support/in-process.js";
import { supplyFiles } from "./support/readers-files.js";
import { REDIS_SERVER, startRedis, startTailnest } from "./support/redis.js";
import { findTool } from "./support/tools.js";

const { scripts } = JSON.parse(readPage("package.json"));
const PIECES = /^```(\w*)\n(.*?)^```|`((?:npx tailnest|tailnest|npm) [^`]+)`/gms;

/** A page's commands, in blocks and in its sentences, and the files that it says to save, in order. */
function stepsOf(page) {
  return Array.from(readPage(page).matchAll(PIECES)).flatMap(([, language, block, span]) => {
    // "tailnest value" alone names a command, and "<file>" stands for the reader's own word.
    if (span) return /<|^tailnest (?!init|list)\S+$/.test(span) ? [] : { line: span };
    const file = language === "yaml" && /^# (\S+\.yaml)/.exec(block)?.[1];
    if (file) return { file, text: block };
    if (language !== "sh" && !/^(npx )?tailnest \w/m.test(block)) return [];
    const lines = block
      .replaceAll("\\\n", "")
      .replace(/ +#.*/g, "")
      .split(/\n| && /);
    if (block.startsWith("redis-server")) return { cluster: lines.filter(Boolean) };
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
  [/^value gan-valdez.*pathFiles/s, []],
  [/^value gan-valdez/, sets({ "book.synthetic": 20, paths: 64 })],
  [/^value (?!gmab-binomial)/, sets({ paths: 256 })],
  [/^portfolio/, sets({ "scenarios.count": 40, surrogate: { scenarios: 20, innerPaths: 8 }, "nested.innerPaths": 8 })],
  [/^greeks/, sets({ "paths.outer": 64 })],
  [/^longevity.*--study/, sets({ study: { budgets: [1000], repeats: 2 } })],
  [/^make-book policies/, ["--policies", "3"]],
  [/^make-scenarios/, ["--count", "50"]],
] as const;

async function runTailnest(folder, words) {
  const args = words.match(/"[^"]*"|\S+/g).map((word) => word.replaceAll('"', ""));
  supplyFiles(folder, words);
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
  for (const { cluster } of steps.filter((step) => step.cluster))
    test.skipIf(!REDIS_SERVER)("its cluster runs, on a free port", async (context) => {
      const settings = Array.from(cluster[0].matchAll(/--(\S+) "?([^\s"]*)/g), ([, name, value]) => [name, value]);
      const { url } = await startRedis(context, Object.fromEntries(settings));
      const [worker, coordinator] = cluster
        .slice(1)
        .map((line) => line.replace(/^tailnest /, "").replace(/redis:\S+/, url));
      startTailnest(context, worker.split(" "));
      await runTailnest(tempFolder(), coordinator);
    });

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

test("the commands were found", () => {
  const steps = pages.flatMap((page) => page.steps);
  expect(steps.filter(({ line }) => line?.includes("tailnest")).length).toBeGreaterThan(50);
  expect(steps.filter(({ cluster }) => cluster)).toHaveLength(1);
});

/** Runs that many of the page's blocks in a language, and then `more`, where tailnest is installed. Gives what they print. */
function runBlocks(program, language, count, more = "") {
  const folder = tempFolder();
  const bin = join(folder, "node_modules", ".bin");
  mkdirSync(bin, { recursive: true });
  writeFileSync(join(bin, "tailnest"), `#!/bin/sh\nexec "${process.execPath}" "${MAIN}" "$@"\n`, { mode: 0o755 });
  const blocks = Array.from(readPage("docs/guides/python-and-r.md").matchAll(/```(\w+)\n(.*?)```/gs));
  const code = blocks.flatMap(([, own, block]) => (own === language ? block : [])).slice(0, count);
  writeFileSync(join(folder, "script"), [...code, more].join("\n"));
  return execFileSync(program, ["script"], { cwd: folder, encoding: "utf8", stdio: "pipe" });
}

const python = findTool("python3 with scikit-learn");

test.skipIf(!python || process.platform === "win32")("the call from Python prints an answer", () => {
  expect(runBlocks(python, "python", 1)).toMatch(/^\d+\.\d+ (True|False)\n$/);
});

// Debian has neither pyarrow nor R's arrow. This folder holds a python3 and an Rscript that have them.
const arrowBin = process.env.TAILNEST_ARROW_BIN;

describe.skipIf(!arrowBin)("with TAILNEST_ARROW_BIN", () => {
  test("pyarrow reads the dataset", () => {
    const printed = runBlocks(join(arrowBin, "python3"), "python", 2, 'print(returns.shape, settings["seed"])');
    expect(printed).toMatch(/\n\(1000, 240\) 1\n$/);
  });

  test("R gets an answer, and reads the losses and the dataset", () => {
    const printed = runBlocks(join(arrowBin, "Rscript"), "r", 1, "cat(nrow(losses), dim(returns))");
    expect(printed).toMatch(/^\[1\] \d+\.\d+\n1000 1000 240$/);
  });
});
