import { parseHTML } from "linkedom/worker";
import { expect, test } from "vitest";
import { type Chart, figure } from "../../src/report/figure.js";
import { html } from "../../src/report/markup.js";
import { histogram } from "../../src/report/plots/histogram.js";
import { boxPlots } from "../../src/report/plots/rows.js";
import { agreement } from "../../src/report/plots/scatter.js";

const key = { label: "sample", color: "red" };

function drawn(chart: Chart): Document {
  return parseHTML(figure({ id: "plot", title: "A plot", caption: "" }, chart).markup).document;
}

test("html escapes text in elements and attributes, keeps nested markup, and prints 0 but not false", () => {
  const page = html`<p title="${`"'`}">${["<&>", html`<br>`, 0, false, null]}</p>`;
  expect(page.markup).toBe('<p title="&#34;&#39;">&#60;&#38;&#62;<br>0</p>');
});

test("a box spans the quartiles, and only a value over 1.5 box widths away gets a ring", () => {
  const values = [10, 20, 30, 40, 50, 60, 70, 125, 135];
  const chart = boxPlots([{ ...key, values }], { x: { label: "x", domain: [0, 200], range: [0, 200], round: false } });
  const [box, rings] = [drawn(chart).querySelector("rect"), drawn(chart).querySelectorAll("circle")];
  expect([box?.getAttribute("x"), box?.getAttribute("width")]).toEqual(["30", "40"]);
  expect(Array.from(rings, (ring) => ring.getAttribute("cx"))).toEqual(["135"]);
});

test("one wild value in 10,000 does not stretch a histogram's axis", () => {
  const values = Float64Array.from({ length: 10_000 }, (_, index) => (index === 5 ? 1e9 : index / 100));
  const [low, high] = histogram([{ ...key, values }], { x: { label: "x" } }).options.x?.domain ?? [];
  expect(low).toBeCloseTo(0, -1);
  expect(high).toBeCloseTo(100, -1);
});

test("a scatter plot merges a crowd into one dot, and keeps a lone outlier", () => {
  const xs = new Float64Array(100_000).map((_, index) => (index === 777 ? 50 : 0));
  const chart = agreement(xs, new Float64Array(xs.length), "red", { x: { label: "x" }, y: { label: "y" } });
  const paths = Array.from(drawn(chart).querySelectorAll('g[stroke="red"] path'), (path) => path.getAttribute("d"));
  expect(paths.join("").match(/M/g)).toHaveLength(2);
});
