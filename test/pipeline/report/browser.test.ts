import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { type Browser, chromium, type Page } from "playwright-core";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { renderComparisonPage } from "../../../src/pipeline/report/comparison/page.js";
import { renderRunPage } from "../../../src/pipeline/report/run/page.js";
import { findTool } from "../../support/tools.js";
import { sampleRepeats, sampleRun, sampleStudy } from "./samples.js";

const executablePath = findTool("chromium");
const MARKUP = `</title></text></svg></pre><img src=x onerror=alert(1)><script>alert("1")</script>&amp;'`;

describe.skipIf(!executablePath)("in Chromium", () => {
  let browser: Browser;
  let page: Page;
  let folder: string;
  let events: string[];

  beforeAll(async () => {
    folder = await mkdtemp(join(tmpdir(), "tailnest-report-"));
    browser = await chromium.launch({ executablePath: executablePath as string, args: ["--disable-gpu"] });
    page = await browser.newPage();
    page.on("console", (message) => events.push(message.text()));
    page.on("pageerror", (error) => events.push(error.message));
    page.on("request", (request) => request.url().endsWith("/report.html") || events.push(request.url()));
  });

  afterAll(async () => {
    await browser?.close();
    await rm(folder, { recursive: true, force: true });
  });

  /** Opens a page from disk. `events` then gathers its console messages, errors and requests. */
  async function open(markup: string, media: "screen" | "print" = "screen"): Promise<void> {
    const file = join(folder, "report.html");
    await writeFile(file, markup);
    events = [];
    await page.emulateMedia({ media });
    await page.setViewportSize({ width: 1000, height: 800 });
    await page.goto(pathToFileURL(file).href);
  }

  /** For each figure, how many of its plots have data of a visible size and a label on the x axis. */
  function drawnPlots(): Promise<Record<string, number>> {
    return page.$$eval("figure", (figures) => {
      const isDrawn = (svg: Element): boolean =>
        Boolean(svg.querySelector('[aria-label="x-axis label"]')?.textContent) &&
        [...svg.querySelectorAll('[aria-label="line"] path, [aria-label="rect"] rect, circle')].some(
          (mark) => mark.getBoundingClientRect().width > 5,
        );
      return Object.fromEntries(
        figures.map((one) => [one.id, [...one.querySelectorAll("svg.plot")].filter(isDrawn).length]),
      );
    });
  }

  const runPlots = {
    "loss-distribution": 1,
    "tail-found": 1,
    cvar: 1,
    qq: 2,
    scatter: 2,
    learning: 1,
    "worst-paths": 2,
  };
  test.each([
    ["a run", () => renderRunPage(sampleRun({ hasStandard: true })), runPlots],
    ["a run with no truth and one margin", () => renderRunPage(sampleRun({ hasTruth: false, margins: [0] })), runPlots],
    ["a study", () => renderComparisonPage(sampleStudy([1, 10, 100])), { error: 1, "tail-found": 2, cvar: 2, cost: 1 }],
    ["repetitions", () => renderComparisonPage(sampleRepeats()), { boxes: 1, cost: 1 }],
  ])("the page of %s draws every plot, logs and requests nothing, and fits 380 px", async (_, render, plots) => {
    await open(render());
    expect(await drawnPlots()).toEqual(plots);
    await page.setViewportSize({ width: 380, height: 800 });
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(380);
    expect(events).toEqual([]);
  });

  test("the widest table of estimates fits a printed A4 page", async () => {
    const audit = { scenarios: 100, found: 9, missed: 1234, cvarShift: 17.5, passed: false };
    const findings = { audit, adequate: false, spearman: 0.4, effectiveSampleSize: 12_345, cvarBias: 0.25 };
    await open(renderRunPage(sampleRun({ proxies: { "black-scholes": 1 }, findings })), "print");
    // 210 mm less the page's margins, at 96 px an inch.
    await page.setViewportSize({ width: 688, height: 1000 });
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(688);
  });

  const named = { name: MARKUP, proxies: { [MARKUP]: 0.3 }, id: MARKUP, warnings: [MARKUP], margins: [0.05] };
  test.each([
    [
      "a run",
      () => renderRunPage(sampleRun(named)),
      ["h1", ".warning", "#qq h4", "#cvar svg.plot", "#worst-paths h4", "pre"],
    ],
    ["a study", () => renderComparisonPage(sampleStudy([1], named)), ["h1", "#cvar .legend", "tbody"]],
    ["a study of long values", () => renderComparisonPage(sampleStudy([MARKUP], named)), ["#cvar svg.plot", "tbody"]],
    ["repetitions", () => renderComparisonPage(sampleRepeats({ name: MARKUP })), ["tbody", "#boxes svg.plot"]],
  ])("names and ids full of HTML stay text in the page of %s", async (_, render, places) => {
    await open(render());
    expect(await page.locator("img, script").count()).toBe(0);
    for (const place of places) expect(await page.textContent(place), place).toContain(MARKUP);
    expect(events).toEqual([]);
  });
});
