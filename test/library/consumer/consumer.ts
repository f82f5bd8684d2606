// A program's use of the package's types. It is only compiled. Each line under a directive must be refused.
import {
  type Audit,
  type BlendSummary,
  type BookValueResults,
  type CompareOptions,
  type CompareResults,
  type ComputeOptions,
  type ContractValueResults,
  calibrate,
  compare,
  type Estimate,
  type GreeksOptions,
  type GreeksResults,
  type GreeksSpec,
  greeks,
  type LevelResults,
  type LoadedProxy,
  type LongevityOptions,
  type LongevityResults,
  type LongevitySpec,
  longevity,
  type MarginResult,
  type MarketFit,
  type MarketFitOptions,
  type MortalityFit,
  type MortalityFitOptions,
  type OwnProxy,
  type PipelineSource,
  type PipelineSpec,
  type PortfolioOptions,
  type PortfolioResults,
  type PortfolioSpec,
  type Predictions,
  type Progress,
  type ProxyInputs,
  type ProxyResult,
  portfolio,
  type QuotedAnswer,
  type ReserveResult,
  type Results,
  type ReturnRows,
  type RunOptions,
  run,
  type SeriesRows,
  type TailMeasures,
  type TwoStageOptions,
  type TwoStageResult,
  type ValueOptions,
  type ValueResults,
  type ValueSpec,
  value,
} from "tailnest";

// The names of types are promised too.
export type Since010 = [
  Audit,
  ComputeOptions,
  LevelResults,
  LoadedProxy,
  MarginResult,
  PipelineSource,
  Predictions,
  Progress,
  ProxyResult,
  Results,
  ReturnRows,
  RunOptions,
  TailMeasures,
  TwoStageOptions,
  TwoStageResult,
];
export type Since020 = [
  BlendSummary,
  CompareOptions,
  GreeksOptions,
  LongevityOptions,
  MarketFitOptions,
  MortalityFitOptions,
  PortfolioOptions,
  ProxyInputs,
  SeriesRows,
  ValueOptions,
];

const mine: OwnProxy<number[][]> = { fit() {}, predict: (rows) => rows.map((row) => row[0] ?? 0) };
const pipeline = {
  book: { synthetic: 100, lapse: { rates: [0.02, 0.05] } },
  market: {
    type: "indices",
    indices: { large: { annualMean: [0.1, -0.03], annualVolatility: 0.15 } },
    rates: { curve: { 1: 0.03 } },
  },
  reserve: {},
  proxies: ["qpr", { type: "lstm", units: [32, 4] }, mine],
} satisfies PipelineSpec;
const results = await run(pipeline, { set: { "scenarios.count": 500 }, signal: AbortSignal.timeout(1000) });
results.answer satisfies QuotedAnswer | null;
results.reserve satisfies ReserveResult | null | undefined;

const loose = { contract: { type: "gmwb" } };
await run(loose);

const book: BookValueResults = await value({ book: pipeline.book, market: "fit.yaml" }, { fairFee: true });
book.rho satisfies Estimate;
const either: ValueResults = await value("glwb");
if (!("products" in either)) either satisfies ContractValueResults;

const settings: PortfolioSpec = { horizonMonths: 24, market: { file: "fit.yaml", annualRiskFreeRate: 0.03 } };
((await portfolio("book.csv", { settings, sample: 200 })) satisfies PortfolioResults).total.cvar satisfies number;
(await greeks({ paths: { outer: 1000 } } satisfies GreeksSpec, { methods: "all" })) satisfies GreeksResults;
(await longevity({ model: "model.json", hedge: ["k-call"] } satisfies LongevitySpec)) satisfies LongevityResults;
(await compare(pipeline, { vary: { seed: [1, 2] }, repeat: 5 })) satisfies CompareResults;
(await calibrate("index.csv", { model: "rsln", from: "1956-01" })) satisfies MarketFit;
(await calibrate("deaths.csv", { model: "lee-carter", sex: "female" })) satisfies MortalityFit;

// @ts-expect-error
await value({ pahts: 1000 });
// @ts-expect-error
({ market: { type: "gbm", volatilty: 0.1 } }) satisfies ValueSpec;
// @ts-expect-error
({ proxies: [{ type: "lstm", epoch: 3 }] }) satisfies PipelineSpec;
// @ts-expect-error
await greeks("case-a", { methods: "some" });
// @ts-expect-error
await longevity({ horizon: "5" });
// @ts-expect-error
await portfolio("book.csv", { settings: { method: "quick" } });
// @ts-expect-error
await calibrate("index.csv", { model: "gbm", sex: "female" });
// @ts-expect-error
either.deltas;
// @ts-expect-error
book.netValue satisfies string;
