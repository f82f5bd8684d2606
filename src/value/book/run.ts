// `value` on a book: its value, deltas and rho today, by policy, by product and in total.

import { rm } from "node:fs/promises";
import { join } from "node:path";
import type { Workers } from "../../compute/batches.js";
import { type Resources, Work } from "../../compute/work.js";
import { type Book, loadBook, rowsInForce } from "../../contracts/book/load.js";
import { accountOf, type PolicyRow } from "../../contracts/book/policy.js";
import { bookFiles } from "../../contracts/book/schema.js";
import { FIGURE } from "../../contracts/book/value-job.js";
import { type BookValues, type Figures, type ValueRequest, valueToday } from "../../contracts/book/value-today.js";
import { bookAssumptions, countNotes, maturedWarnings } from "../../contracts/book/words.js";
import { InputError } from "../../input/error.js";
import { doubtsAbout, plainNotes } from "../../input/remarks.js";
import type { CsvColumn } from "../../io/csv-writer.js";
import { SCHEMA_VERSION } from "../../io/stamp.js";
import { monthText } from "../../io/table/dates.js";
import { BLOCK_PATHS } from "../../kernels/inner.js";
import { type LoadedMarket, loadMarket, makeBookMarket, marketFiles } from "../../markets/book-market.js";
import { bookMarketWarnings, bookMarketWords, curveWords } from "../../markets/book-market-words.js";
import { scenarioPaths } from "../../pipeline/spec/pipeline.js";
import { readRates } from "../../pipeline/store/given-scenarios.js";
import { writeResults } from "../../report/ending.js";
import type { Estimate } from "../../risk/estimate.js";
import { solveFairFee } from "../fair-fee.js";
import { type NetFigures, netFigures } from "../report/result.js";
import { type BookSpec, MOST_DEFAULT_PATHS } from "../schema.js";
import { readPathFiles } from "./path-files.js";
import type { BookResult, GroupFigures } from "./result.js";
import { traceColumns, tracedPolicy } from "./trace.js";

/** By default a book gets about this many paths in all, and each policy at least the fewest. */
const DEFAULT_PATHS = { inAll: 2e7, fewest: 1000 };

function pathCount({ paths }: BookSpec, policies: number): number {
  const wanted = paths ?? Math.min(MOST_DEFAULT_PATHS, Math.max(DEFAULT_PATHS.fewest, DEFAULT_PATHS.inAll / policies));
  return Math.ceil(wanted / BLOCK_PATHS) * BLOCK_PATHS;
}

function netOf(figures: Figures): NetFigures {
  return netFigures(figures(FIGURE.claims), figures(FIGURE.fees), figures(FIGURE.net));
}

function groupOf(rows: readonly PolicyRow[], figures: Figures, indices: readonly string[]): GroupFigures {
  return {
    policies: rows.length,
    accountValue: accountOf(rows),
    ...netOf(figures),
    deltas: Object.fromEntries(indices.map((name, index) => [name, figures(FIGURE.deltas + index)])),
    rho: figures(FIGURE.rho),
  };
}

/** A line for every row of the book. One that has matured is worth 0. */
function policyColumns({ rows }: Book, values: BookValues, indices: readonly string[]): CsvColumn[] {
  let valued = 0;
  const places = Int32Array.from(rows, ({ policy }) => (policy.end > 0 ? valued++ : -1));
  const column = (name: string, figure: number, part: keyof Estimate = "value"): CsvColumn => ({
    name,
    cell: (row) => (places[row] < 0 ? 0 : values.byRow(places[row])(figure)[part]),
  });
  return [
    { name: "id", cell: (row) => rows[row].id },
    { name: "product", cell: (row) => rows[row].product },
    column("netValue", FIGURE.net),
    column("netStandardError", FIGURE.net, "standardError"),
    ...indices.map((name, index) => column(`delta_${name}`, FIGURE.deltas + index)),
    column("rho", FIGURE.rho),
    ...indices.map((name, index) => column(`deltaStandardError_${name}`, FIGURE.deltas + index, "standardError")),
    column("rhoStandardError", FIGURE.rho, "standardError"),
    column("guaranteeValue", FIGURE.claims),
    column("feeValue", FIGURE.fees),
  ];
}

/** The book's total when every policy has this rider fee, with the rest of its fee held. */
async function totalAtFee(
  workers: Workers,
  request: ValueRequest,
  riderFee: number,
): Promise<{ net: Estimate; total: Figures }> {
  const rows = request.rows.map(({ product, policy }) => ({
    product,
    policy: { ...policy, riderFee, fee: policy.fee - policy.riderFee + riderFee },
  }));
  const { total } = await valueToday(workers, { ...request, rows, greeks: false });
  return { net: total(FIGURE.net), total };
}

function fairFeeNotes(rows: readonly PolicyRow[]): string[] {
  if (!rows.some(({ policy }) => policy.living?.feeOnBase)) return [];
  return ["The fair fee replaces riderFee alone, and comes on top of riderFeeOnBase."];
}

/** Given paths are discounted on today's curve. */
function withStillRates(market: LoadedMarket): LoadedMarket {
  return market.type === "indices" ? { ...market, rates: { ...market.rates, annualVolatility: 0 } } : market;
}

export async function valueBook(
  spec: BookSpec,
  resources: Resources,
  { fairFee, trace }: { readonly fairFee?: boolean; readonly trace?: string },
): Promise<BookResult> {
  const { name, seed, pathFiles } = spec;
  const { today } = await readRates(spec.scenarios ?? {});
  if (today !== undefined && spec.market.type !== "indices")
    throw new InputError(
      `the scenarios have yields, but value would discount at the one rate of the market ${spec.market.type}. To take today's curve from them, use the market indices.`,
    );
  const stated = await loadMarket(spec.market, today);
  const settings = pathFiles ? withStillRates(stated) : stated;
  const market = makeBookMarket(settings);
  const { indices } = market;
  const book = await loadBook(spec.book, indices);
  const rows = rowsInForce(book);
  const traced = trace === undefined ? null : tracedPolicy(book, trace);
  const longest = rows.reduce((most, row) => (row.policy.end > most.policy.end ? row : most));
  const given = pathFiles && (await readPathFiles(pathFiles, market, longest));
  const paths = given?.paths.count ?? pathCount(spec, rows.length);
  const request = {
    market: settings,
    basis: book.basis,
    rows,
    stream: [seed, "value"],
    paths: given?.paths ?? paths,
    greeks: true,
  };
  const warnings = [
    ...doubtsAbout(book.source, book.notes),
    ...maturedWarnings(book),
    ...(given ? given.warnings : bookMarketWarnings(spec.market, market)),
  ];
  if (given && makeBookMarket(stated).rates.shock > 0)
    warnings.push("market.rates.annualVolatility has no effect, as pathFiles are discounted on today's curve.");

  const work = new Work(name, resources);
  return work.exclusively(async () => {
    const values = await work.step("value", (workers) => valueToday(workers, request));
    const total = groupOf(rows, values.total, indices);
    const fair = fairFee
      ? await work.step("fair fee", (workers) =>
          solveFairFee(workers, (own, fee) => totalAtFee(own, request, fee), "year", total.accountValue),
        )
      : null;
    if (fair?.fee.value === 0) warnings.push("the fair rider fee is 0, as the guarantees are paid for without one.");
    const file = (ending: string): string => join(work.workspace.reports, `value${ending}`);
    const files = {
      report: file(".html"),
      policies: file("-policies.csv"),
      trace: traced && file("-trace.csv"),
      results: file(".json"),
    };
    const result: BookResult = {
      schemaVersion: SCHEMA_VERSION,
      name,
      contract: "book",
      method: { type: given ? "path-files" : "simulation", paths, market: settings.type },
      conventions: spec.book.conventions,
      valuationMonth: monthText(book.valuationMonth),
      ...total,
      matured: book.rows.length - rows.length,
      products: Array.from(values.byProduct, ([product, figures]) => ({
        product,
        ...groupOf(
          rows.filter((row) => row.product === product),
          figures,
          indices,
        ),
      })),
      feePeriod: "year",
      fairFee: fair?.fee.value ?? null,
      fairFeeStandardError: fair?.fee.standardError ?? null,
      atFairFee: fair && netOf(fair.values.total),
      files,
      notes: [
        ...countNotes(rows),
        ...plainNotes(book.notes),
        ...(given?.notes ?? []),
        ...(fair ? fairFeeNotes(rows) : []),
      ],
      warnings,
    };
    const tables = [{ path: files.policies, columns: policyColumns(book, values, indices), rows: book.rows.length }];
    if (traced && files.trace)
      tables.push({
        path: files.trace,
        columns: traceColumns(traced, book, market, given?.paths ?? null, seed),
        rows: traced.end,
      });
    const assumptions = [
      ...bookAssumptions(book, spec.book, indices),
      {
        label: "Market",
        words: given
          ? `Your own risk-neutral paths, discounted on today's curve. ${curveWords(spec.market, market, today !== undefined)}`
          : bookMarketWords(spec.market, market, today !== undefined),
      },
    ];
    await writeResults({
      kind: "value",
      settings: spec,
      results: result,
      inputs: [
        ...bookFiles(spec.book),
        ...(today === undefined ? marketFiles(spec.market) : scenarioPaths({ scenarios: spec.scenarios ?? {} })),
        ...Object.values(pathFiles ?? {}).map((source) => source.file),
      ],
      tables,
      page: async (provenance) => (await import("./page.js")).bookPage(result, assumptions, provenance),
    });
    // An earlier run's trace would pass for this one's.
    if (!traced) await rm(file("-trace.csv"), { force: true });
    return result;
  });
}
