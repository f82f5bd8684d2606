// Saves one of a report's plots, with its title and legend, as a picture for the docs.
// Usage: node bench/readme-picture.js reports/book-quick/report.html loss-distribution
import { existsSync, statSync } from "node:fs";
import { delimiter, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const id = process.argv[3] ?? "tail-found";
const PICTURE = fileURLToPath(new URL(`../docs/images/${id}.png`, import.meta.url));

function refuse(message) {
  console.error(`error: ${message}`);
  process.exit(2);
}

const report = process.argv[2];
if (!report || !existsSync(report)) refuse("give the path of a report.html.");
const onPath = (process.env.PATH ?? "").split(delimiter).map((folder) => resolve(folder, "chromium"));
const executablePath = process.env.TAILNEST_CHROMIUM ?? onPath.find(existsSync);
if (!executablePath) refuse("chromium is not on PATH. Install it, or set TAILNEST_CHROMIUM.");

const browser = await chromium.launch({ executablePath, args: ["--disable-lcd-text"] });
try {
  const page = await browser.newPage({ viewport: { width: 800, height: 800 }, deviceScaleFactor: 1.25 });
  await page.goto(pathToFileURL(report).href);
  const figure = page.locator(`#${id}`);
  await figure.evaluate((element) => {
    element.querySelector("figcaption").remove();
    element.style.padding = "12px";
  });
  await figure.screenshot({ path: PICTURE });
  console.log(`${PICTURE}: ${Math.ceil(statSync(PICTURE).size / 1000)} kB`);
} finally {
  await browser.close();
}
