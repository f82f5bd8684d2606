// Follows the README and the tutorials as a reader would.

import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { filesUnder, ROOT, sets, tempFolder } from "./support/cli.js";
import { commandOutput } from "./support/in-process.js";

const read = (page) => readFileSync(join(ROOT, page), "utf8");

/** Saves each YAML block whose first line names a file, and runs each tailnest line. Gives how many it ran. */
async function follow(text, shrink = () => []) {
  const folder = tempFolder();
  let count = 0;
  for (const [, language, block] of text.matchAll(/```(sh|yaml)\r?\n(.*?)```/gs)) {
    const file = language === "yaml" && /^# (\S+\.yaml)/.exec(block)?.[1];
    if (file) writeFileSync(join(folder, file), block);
    for (const [line, words] of block.matchAll(/^(?:npx )?tailnest ([^#\r\n]+)/gm)) {
      const args = words.match(/"[^"]*"|\S+/g).map((word) => word.replaceAll('"', ""));
      const located = args.map((word) => (word === "datasets/sample.arrow" ? join(ROOT, word) : word));
      expect(await commandOutput(folder, [...located, ...shrink(args)]), line).toMatch(/^(?!.*NaN).+/s);
      count++;
    }
  }
  return count;
}

test("the README's commands run, with its pipelines made small", async () => {
  const [, start] = /main\.js (.*)$/.exec(JSON.parse(read("package.json")).scripts.start);
  const small = sets({ "scenarios.count": 100, "contract.months": 12, "stageTwo.innerPaths": 20 });
  const text = read("README.md").replace("npm ci && npm start", `tailnest ${start}`);
  expect(await follow(text, ([command]) => (command === "run" ? small : []))).toBeGreaterThan(2);
});

test.each(["docs/tutorials/first-estimate.md", "docs/tutorials/own-model.md"])(
  "every command of %s runs as written",
  async (page) => {
    expect(await follow(read(page))).toBeGreaterThan(4);
  },
);

test("the example of docs/reference/books.md runs as written", async () => {
  expect(await follow(read("docs/reference/books.md"))).toBe(2);
});

test.each([
  ["docs/guides/hedged-books.md", 1],
  ["docs/guides/reserve.md", 4],
])("every command of %s runs, with fewer policies and steps", async (page, count) => {
  const small = sets({
    stageOne: { policies: 2 },
    "stageTwo.policies": 4,
    proxies: [{ type: "delta", steps: 20, modelPoints: 4 }],
  });
  const text = read(page)
    .replace("--policies 100", "--policies 3")
    .replace(/(count:?) [13]0+/, "$1 50");
  expect(await follow(text, ([command]) => (command === "run" ? small : []))).toBe(count);
});

test("every link between pages leads somewhere, and the README lists every page", () => {
  const pages = filesUnder(join(ROOT, "docs")).flatMap((file) => (file.endsWith(".md") ? `docs/${file}` : []));
  const broken = ["README.md", ...pages].flatMap((page) =>
    Array.from(read(page).matchAll(/\]\((?!https?:)([^)#]+)/g), ([, target]) => join(dirname(page), target)).filter(
      (path) => !existsSync(join(ROOT, path)),
    ),
  );
  expect(broken).toEqual([]);
  expect(pages.filter((page) => !read("README.md").includes(`(${page})`))).toEqual([]);
});
