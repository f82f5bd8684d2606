// Written by `npm run schema`. To change a key, change its zod schema.
import type { OwnProxy } from "./own-proxy.js";

export interface PipelineContractGmwb {
  readonly type?: "gmwb";
  /** The single premium, and the index at the start. */
  readonly premium?: number;
  /** The term. */
  readonly months?: number;
  /** The share taken from the fund each month. */
  readonly grossFee?: number;
  /** The share of the fund that the insurer earns each month. */
  readonly netFee?: number;
  /** 12 × grossFee, in its place. */
  readonly annualGrossFee?: number;
  /** 12 × netFee, in its place. */
  readonly annualNetFee?: number;
  /** How policies leave. */
  readonly lapse?: "none" | "static" | "dynamic";
  /** With dang, the delta holds dynamic lapses fixed, and black-scholes takes the scenario's own share in force. */
  readonly conventions?: "standard" | "dang";
  /** The share of the guarantee base withdrawn each month. */
  readonly withdrawalRate?: number;
  /** 12 × withdrawalRate, in its place. */
  readonly annualWithdrawalRate?: number;
}

export interface PipelineContractGmmb {
  readonly type: "gmmb";
  /** The single premium, and the index at the start. */
  readonly premium?: number;
  /** The term. */
  readonly months?: number;
  /** The share taken from the fund each month. */
  readonly grossFee?: number;
  /** The share of the fund that the insurer earns each month. */
  readonly netFee?: number;
  /** 12 × grossFee, in its place. */
  readonly annualGrossFee?: number;
  /** 12 × netFee, in its place. */
  readonly annualNetFee?: number;
  /** How policies leave. */
  readonly lapse?: "none" | "static" | "dynamic";
  /** With dang, the delta holds dynamic lapses fixed, and black-scholes takes the scenario's own share in force. */
  readonly conventions?: "standard" | "dang";
  /** The guaranteed amount, as a share of the premium. */
  readonly guarantee?: number;
}

export interface PipelineContractGmab {
  readonly type: "gmab";
  /** The single premium, and the index at the start. */
  readonly premium?: number;
  /** The term. */
  readonly months?: number;
  /** The share taken from the fund each month. */
  readonly grossFee?: number;
  /** The share of the fund that the insurer earns each month. */
  readonly netFee?: number;
  /** 12 × grossFee, in its place. */
  readonly annualGrossFee?: number;
  /** 12 × netFee, in its place. */
  readonly annualNetFee?: number;
  /** How policies leave. */
  readonly lapse?: "none" | "static" | "dynamic";
  /** With dang, the delta holds dynamic lapses fixed, and black-scholes takes the scenario's own share in force. */
  readonly conventions?: "standard" | "dang";
  /** The guaranteed amount, as a share of the premium. */
  readonly guarantee?: number;
  /** When the guarantee renews. By default, half the term. */
  readonly renewalMonth?: number;
}

export interface PipelineBookFunds {
  /** Its weight on each index, rebalanced every month. */
  readonly indices: Readonly<Record<string, number>>;
  /** Its own fee, which goes to its manager. */
  readonly fee?: number;
}

export interface PipelineBookMortalityMakeham {
  /** The force of mortality that does not depend on age. */
  readonly a?: number;
  /** The force that grows with age, at age 0. */
  readonly b?: number;
  /** The factor by which that force grows each year. */
  readonly c?: number;
}

export interface PipelineBookMortalityImprovement {
  /** Yearly improvement by age, such as scale G2, in any format of a life table. */
  readonly table: string;
  /** Which column, table or sex to read, where the file has several. */
  readonly column?: string | number;
  /** Which sheet of a workbook to read. */
  readonly sheet?: string | number;
  /** The calendar year to which the life table's rates belong. */
  readonly baseYear: number;
  /** Today's year. By default, that of the policies' valuation date. */
  readonly valuationYear?: number;
}

export interface PipelineBookMortality {
  /** A life table: XTbML, the SOA's CSV export, or a table of age and q. */
  readonly table?: string;
  /** Which column, table or sex to read, where the file has several. */
  readonly column?: string | number;
  /** Which sheet of a workbook to read. */
  readonly sheet?: string | number;
  /** The force of mortality a + b·cˣ, used when there is no table. */
  readonly makeham?: PipelineBookMortalityMakeham;
  /** The share by which every q falls each year, or a scale by age. */
  readonly improvement?: number | PipelineBookMortalityImprovement;
}

export interface PipelineBookLapseDynamic {
  /** The least that the factor can be. */
  readonly floor?: number;
  /** How fast it falls as the base rises against the account. */
  readonly slope?: number;
  /** The base over the account at which it starts to fall. */
  readonly threshold?: number;
}

export interface PipelineBookLapse {
  /** The share that lapses after policy year 1, 2 and so on. The last goes on. */
  readonly rates: ReadonlyArray<number>;
  /** Multiplies the rates by 1 − slope × (base / account − threshold), held between floor and 1. */
  readonly dynamic?: PipelineBookLapseDynamic;
}

export interface PipelineBook {
  /** A table with a row for each policy. */
  readonly file?: string;
  /** How many policies to make up, of every product. */
  readonly synthetic?: number;
  /** Rows typed here, with a file's columns as their keys. */
  readonly policies?: ReadonlyArray<Readonly<Record<string, string | number | null>>>;
  /** Which synthetic book to make. By default, 1. */
  readonly syntheticSeed?: number;
  /** By name. By default, each index is a fund with no fee. */
  readonly funds?: Readonly<Record<string, PipelineBookFunds>>;
  /** For both sexes. */
  readonly mortality?: PipelineBookMortality;
  /** For women, in place of mortality. */
  readonly femaleMortality?: PipelineBookMortality;
  /** For men, in place of mortality. */
  readonly maleMortality?: PipelineBookMortality;
  /** By default, no one lapses. */
  readonly lapse?: PipelineBookLapse | null;
  /** The timing of fees, deaths and renewals. */
  readonly conventions?: "standard" | "gan-valdez";
  /** Which sheet of a workbook holds the policies. */
  readonly sheet?: string | number;
  /** For a file that leaves it open. */
  readonly dateOrder?: "day-first" | "month-first";
}

export interface PipelineMarketRsln {
  readonly type?: "rsln";
  /** Continuously compounded, per month. */
  readonly riskFreeRate?: number;
  /** 12 × riskFreeRate, in its place. */
  readonly annualRiskFreeRate?: number;
  /** Of the monthly log return, by regime. */
  readonly mean?: ReadonlyArray<number>;
  /** Of the monthly log return, by regime. */
  readonly volatility?: ReadonlyArray<number>;
  /** Of leaving each regime in a month. */
  readonly switchProbability?: ReadonlyArray<number>;
  /** 12 × mean, in its place. */
  readonly annualMean?: ReadonlyArray<number>;
  /** √12 × volatility, in its place. */
  readonly annualVolatility?: ReadonlyArray<number>;
}

export interface PipelineMarketGbm {
  readonly type: "gbm";
  /** Continuously compounded, per month. */
  readonly riskFreeRate?: number;
  /** 12 × riskFreeRate, in its place. */
  readonly annualRiskFreeRate?: number;
  /** Of the monthly log return. */
  readonly mean?: number;
  /** Of the monthly log return. */
  readonly volatility?: number;
  /** 12 × mean, in its place. */
  readonly annualMean?: number;
  /** √12 × volatility, in its place. */
  readonly annualVolatility?: number;
}

export interface PipelineMarketGarch {
  readonly type: "garch";
  /** Continuously compounded, per month. */
  readonly riskFreeRate?: number;
  /** 12 × riskFreeRate, in its place. */
  readonly annualRiskFreeRate?: number;
  /** Of the monthly log return. */
  readonly mean?: number;
  /** The constant in the variance. */
  readonly omega?: number;
  /** The weight of last month's squared shock. */
  readonly alpha?: number;
  /** The weight of last month's variance. */
  readonly beta?: number;
  /** Of the month before the contract starts. */
  readonly initialVolatility?: number;
  /** That month's shock, in standard deviations. */
  readonly initialShock?: number;
  /** 12 × mean, in its place. */
  readonly annualMean?: number;
}

export interface PipelineMarketIndicesIndices {
  /** Of the real-world log return. Only drawn scenarios need it. */
  readonly annualMean?: number | ReadonlyArray<number>;
  /** Of the log return: one figure, or [calm, volatile]. */
  readonly annualVolatility: number | ReadonlyArray<number>;
}

export interface PipelineMarketIndicesRatesCurve {
  /** A table of monthly forward rates, each by the year, from month 1. */
  readonly file: string;
  /** Which column holds them, where it has several. */
  readonly column?: string | number;
  /** Which sheet of a workbook to read. */
  readonly sheet?: string | number;
}

export interface PipelineMarketIndicesRates {
  /** One rate, zero rates by tenor in years, or { file, column } of monthly forward rates. Scenarios with yields need none. */
  readonly curve?: number | PipelineMarketIndicesRatesCurve | Readonly<Record<string, number>>;
  /** Of the short rate. At 0, rates follow today's forward rates. */
  readonly annualVolatility?: number;
  /** a: how fast the short rate returns to the curve. */
  readonly meanReversion?: number;
  /** Of the rate's shock with each index's. */
  readonly correlation?: Readonly<Record<string, number>>;
}

export interface PipelineMarketIndices {
  readonly type: "indices";
  /** By name. */
  readonly indices: Readonly<Record<string, PipelineMarketIndicesIndices>>;
  /** Of the indices' shocks, in their order. */
  readonly correlation?: ReadonlyArray<ReadonlyArray<number>>;
  /** Of leaving each regime in a month. Leave it out for one regime. */
  readonly switchProbability?: ReadonlyArray<number>;
  readonly rates?: PipelineMarketIndicesRates;
}

export interface PipelineMarket {
  /** A fit saved by calibrate --save. */
  readonly file: string;
  readonly type?: unknown;
  readonly riskFreeRate?: unknown;
  readonly annualRiskFreeRate?: unknown;
  readonly mean?: unknown;
  readonly volatility?: unknown;
  readonly switchProbability?: unknown;
  readonly annualMean?: unknown;
  readonly annualVolatility?: unknown;
  readonly omega?: unknown;
  readonly alpha?: unknown;
  readonly beta?: unknown;
  readonly initialVolatility?: unknown;
  readonly initialShock?: unknown;
  readonly indices?: unknown;
  readonly correlation?: unknown;
  readonly rates?: unknown;
}

export interface PipelineHedge {
  /** Indices, and rates for a bond. By default, every index, and rates too where they move. */
  readonly instruments?: ReadonlyArray<string | number>;
  /** The months from one trade to the next. */
  readonly everyMonths?: number;
  /** What a trade costs, as a share of the amount traded. */
  readonly cost?: number;
  /** The term of the zero-coupon bond that hedges rates. */
  readonly bondYears?: number;
}

export interface PipelineReserveExpenses {
  /** For each policy in force. */
  readonly perPolicy?: number;
  /** How perPolicy steps up with each year of the projection. */
  readonly inflation?: number;
  /** A share of the account. */
  readonly ofAccount?: number;
}

export interface PipelineReserve {
  /** The share of the hedge's benefit that is not credited. */
  readonly errorFactor?: number;
  /** What the assets must cover at each year's end. */
  readonly workingReserve?: "none" | "cash-value";
  /** In policy year 1, 2 and so on, and then 0. */
  readonly surrenderCharges?: ReadonlyArray<number>;
  readonly expenses?: PipelineReserveExpenses;
}

export interface PipelineScenariosFiles {
  /** The table that holds the series. */
  readonly file: string;
  /** What its numbers are, where it leaves that open. */
  readonly values?: "levels" | "factors" | "returns" | "log-returns" | "percent" | "log-percent" | "log-levels";
  /** Which of its funds to read, where it has several. */
  readonly column?: string | number;
  /** Which sheet of a workbook to read, by name or number. */
  readonly sheet?: string | number;
  /** Whether each row is a scenario, or each column, where it leaves that open. */
  readonly layout?: "wide" | "transposed";
  /** Only warn of returns that no fund could have. */
  readonly allowImplausible?: boolean;
  /** Whether it is no index, but numbers for the proxies to read as they are, such as moneyness. */
  readonly raw?: boolean;
}

export interface PipelineScenarios {
  /** How many to draw. By default, 10,000. */
  readonly count?: number;
  /** A file of scenarios, in place of drawing them. */
  readonly file?: string;
  /** The scenarios of each index, by its name: a path, or { file, column, sheet, values }. */
  readonly files?: Readonly<Record<string, string | PipelineScenariosFiles>>;
  /** The yields of each tenor in years, from month 0, in the same forms. */
  readonly yields?: Readonly<Record<string, string | PipelineScenariosFiles>>;
  /** Whether the yields are continuous zero rates, or par yields with half-yearly coupons. */
  readonly yieldType?: "zero" | "bond-equivalent";
  /** What its numbers are, where it leaves that open. */
  readonly values?: "levels" | "factors" | "returns" | "log-returns" | "percent" | "log-percent" | "log-levels";
  /** Which of its funds to read, where it has several. */
  readonly column?: string | number;
  /** Which sheet of a workbook to read, by name or number. */
  readonly sheet?: string | number;
  /** Whether each row is a scenario, or each column, where it leaves that open. */
  readonly layout?: "wide" | "transposed";
  /** Only warn of returns that no fund could have. */
  readonly allowImplausible?: boolean;
  /** A seed for the outer scenarios alone. By default, the pipeline's. */
  readonly seed?: number;
}

export interface PipelineRisk {
  /** The level α of VaR and CVaR, or a list of levels. */
  readonly level?: number | ReadonlyArray<number>;
  /** How VaR is read off. */
  readonly varMethod?: "order-statistic" | "hyndman-fan";
  /** Whether CVaR has its inner-noise bias taken off. */
  readonly biasCorrection?: "none" | "jackknife";
}

export interface PipelineStageOne {
  /** How many of a book's policies each scenario draws. By default, 8. */
  readonly policies?: "all" | number;
  /** For each scenario and date. By default, 100, or 8 for each of a book's policies. */
  readonly innerPaths?: number;
  /** Noisy losses from your own model, by scenario id. */
  readonly lossFile?: string;
  /** The sheet that holds them, where lossFile is a workbook. */
  readonly sheet?: string | number;
}

export interface PipelineProxiesMlrBlend {
  /** How many further fits, each of which leaves out some scenarios. By default, 10 for mlr and qpr, and otherwise 5. */
  readonly folds?: number;
  /** The standard deviation of a label's noise, in money. */
  readonly labelNoise?: number;
  /** Accurate losses of some scenarios, which show that noise. */
  readonly lossFile?: string;
}

export interface PipelineProxiesMlr {
  readonly type: "mlr";
  /** Names the proxy in results, and its folder. */
  readonly name?: string;
  /** Whether to shrink each prediction towards the scenario's own label. */
  readonly blend?: boolean | PipelineProxiesMlrBlend;
  /** A saved model's folder, to use as it is with no stage one. */
  readonly load?: string;
}

export interface PipelineProxiesQpr {
  readonly type: "qpr";
  /** Names the proxy in results, and its folder. */
  readonly name?: string;
  /** Whether to shrink each prediction towards the scenario's own label. */
  readonly blend?: boolean | PipelineProxiesMlrBlend;
  /** A saved model's folder, to use as it is with no stage one. */
  readonly load?: string;
}

export interface PipelineProxiesNetwork {
  /** Names the proxy in results, and its folder. */
  readonly name?: string;
  /** Most passes over the training scenarios. */
  readonly epochs?: number;
  /** Scenarios in each step of Adam. */
  readonly batchSize?: number;
  /** Adam's learning rate before it decays. */
  readonly learningRate?: number;
  /** Share of the learning rate that is left at the end of the last epoch. */
  readonly decay?: number;
  /** Each step shrinks the dense layers' weights by this times the learning rate. */
  readonly weightDecay?: number;
  /** Epochs without a better validation error after which training stops. */
  readonly patience?: number;
  /** With sum, the loss is a sum of a contribution from each month. By default, dense. */
  readonly head?: "dense" | "sum";
  /** Further inputs, derived from each index's returns. */
  readonly inputs?: ReadonlyArray<"square" | "cumulative" | "drawdown" | "month">;
  /** Whether cumulative and drawdown are measured against the index's mean growth. */
  readonly detrend?: boolean;
  /** Share of the last epochs whose weights are averaged, in place of keeping the best epoch. */
  readonly average?: number;
  /** Whether to shrink each prediction towards the scenario's own label. */
  readonly blend?: boolean | PipelineProxiesMlrBlend;
  /** A saved model's folder, to use as it is with no stage one. */
  readonly load?: string;
  /** A saved model's folder, to start training from. */
  readonly from?: string;
}

export interface PipelineProxiesFnn extends PipelineProxiesNetwork {
  readonly type: "fnn";
  /** Units in each hidden layer. */
  readonly units?: ReadonlyArray<number>;
  /** Share of each hidden layer's outputs that is dropped in training. */
  readonly dropout?: number;
}

export interface PipelineProxiesRnn extends PipelineProxiesNetwork {
  readonly type: "rnn";
  /** Units in each recurrent layer. */
  readonly units?: ReadonlyArray<number>;
  /** Share of each recurrent layer's outputs that is dropped in training. */
  readonly dropout?: number;
  /** The same as weightDecay, for the recurrent layers. By default, 0. */
  readonly recurrentDecay?: number;
}

export interface PipelineProxiesLstm extends PipelineProxiesNetwork {
  readonly type: "lstm";
  /** Units in each recurrent layer. */
  readonly units?: ReadonlyArray<number>;
  /** Share of each recurrent layer's outputs that is dropped in training. */
  readonly dropout?: number;
  /** The same as weightDecay, for the recurrent layers. By default, 0. */
  readonly recurrentDecay?: number;
}

export interface PipelineProxiesDelta {
  readonly type: "delta";
  /** Names the proxy in results, and its folder. */
  readonly name?: string;
  /** Linear pieces across moneyness, at each date. */
  readonly pieces?: number;
  /** The penalty on bends, in scenarios' worth. */
  readonly roughness?: number;
  /** For a book: the units in each hidden layer. By default, [64, 64]. */
  readonly units?: ReadonlyArray<number>;
  /** For a book: the steps of training. By default, 4,000. */
  readonly steps?: number;
  /** For a book: the policies that stand for it. By default, 128. */
  readonly modelPoints?: number;
  /** For a book: the share of scenarios that get all the model points, after a quarter of them have ranked every one. By default, 1. */
  readonly screen?: number;
  /** Whether to shrink each prediction towards the scenario's own label. */
  readonly blend?: boolean | PipelineProxiesMlrBlend;
  /** A saved model's folder, to use as it is with no stage one. */
  readonly load?: string;
}

export interface PipelineProxiesDeltaPilot {
  readonly type: "delta-pilot";
  /** Names the proxy in results, and its folder. */
  readonly name?: string;
  /** Linear pieces across moneyness, at each date. */
  readonly pieces?: number;
  /** The penalty on bends, in scenarios' worth. */
  readonly roughness?: number;
  /** How many of the scenarios it simulates, to learn from. */
  readonly scenarios?: number;
  /** For each of those, at each date. */
  readonly innerPaths?: number;
}

export interface PipelineProxiesLabels {
  readonly type: "labels";
  /** Names the proxy in results, and its folder. */
  readonly name?: string;
}

export interface PipelineProxiesBlackScholes {
  readonly type: "black-scholes";
  /** Names the proxy in results, and its folder. */
  readonly name?: string;
}

export interface PipelineProxiesMixtureLr {
  readonly type: "mixture-lr";
  /** Names the proxy in results, and its folder. */
  readonly name?: string;
}

export interface PipelineProxiesFile {
  readonly type: "file";
  /** Names the proxy in results, and its folder. */
  readonly name?: string;
  /** A table with an id and a prediction for every scenario. */
  readonly file: string;
  /** The column of predictions, where that is not prediction. */
  readonly column?: string | number;
  /** The sheet that holds them, where the file is a workbook. */
  readonly sheet?: string | number;
}

export interface PipelineStageTwoAuto {
  /** The form of the bound on the concomitant's rank. */
  readonly bound?: "normal" | "cantelli";
  /** Where the search starts. */
  readonly initialMargin?: number;
  /** Where it gives up, and calls the proxy inadequate. */
  readonly maxMargin?: number;
}

export interface PipelineStageTwo {
  /** How many of a book's policies each chosen scenario draws. By default, 256. */
  readonly policies?: "all" | number;
  /** For each chosen scenario and date. By default, 1,000, or 8 for each of a book's policies. */
  readonly innerPaths?: number;
  /** Scenarios × policies × inner paths, to spread over the chosen scenarios. */
  readonly budget?: number;
  /** Accurate losses from your own model, for the ids in rerun.csv. */
  readonly lossFile?: string;
  /** The sheet that holds them, where lossFile is a workbook. */
  readonly sheet?: string | number;
  /** The safety margins ε, or auto to let the run choose one. */
  readonly margins?: "auto" | ReadonlyArray<number>;
  /** cross-fit removes the bias of inner noise, and mixture-lr pools the paths of the chosen scenarios. */
  readonly estimator?: "nested" | "cross-fit" | "mixture-lr";
  /** How many left-out scenarios to check. 0 turns the audit off. */
  readonly audit?: number;
  readonly auto?: PipelineStageTwoAuto;
}

export interface PipelineStandard {
  /** For a book. By default, all. */
  readonly policies?: "all" | number;
  /** For each scenario and date. */
  readonly innerPaths?: number;
}

export interface PipelineTruthGrid {
  readonly method?: "grid";
}

export interface PipelineTruthSimulation {
  readonly method: "simulation";
  /** By default, 10,000, or 256 for each of a book's policies. */
  readonly innerPaths?: number;
}

export interface PipelineTruthNone {
  readonly method: "none";
}

export interface PipelineCompare {
  /** The default of --vary. */
  readonly vary: string | ReadonlyArray<string>;
}

export interface PipelineSpec {
  /** Names the run's folders. By default, the file's own name. */
  readonly name?: string;
  /** Starts every random stream. */
  readonly seed?: number;
  /** The guarantee. */
  readonly contract?: "gmwb" | "gmmb" | "gmab" | PipelineContractGmwb | PipelineContractGmmb | PipelineContractGmab;
  /** Real policies, in place of a contract. */
  readonly book?: PipelineBook;
  /** The model of the index, or of a book's indices and rates. */
  readonly market?: "rsln" | "gbm" | "garch" | "indices" | PipelineMarketRsln | PipelineMarketGbm | PipelineMarketGarch | PipelineMarketIndices | string | PipelineMarket;
  /** What is traded, how often, and at what cost. */
  readonly hedge?: PipelineHedge;
  /** Where a book's projection ends. By default, with its last policy. */
  readonly horizonMonths?: number;
  /** For a book: scenario reserves in place of losses. null leaves it out. */
  readonly reserve?: PipelineReserve | null;
  readonly scenarios?: PipelineScenarios;
  readonly risk?: PipelineRisk;
  /** Whether a scenario's dates share their draws. */
  readonly sampling?: "shared" | "independent";
  readonly stageOne?: PipelineStageOne;
  /** Each is a type, or its keys. By default, [delta]. */
  readonly proxies?: ReadonlyArray<"mlr" | "qpr" | "fnn" | "rnn" | "lstm" | "delta" | "delta-pilot" | "labels" | "black-scholes" | "mixture-lr" | "file" | PipelineProxiesMlr | PipelineProxiesQpr | PipelineProxiesFnn | PipelineProxiesRnn | PipelineProxiesLstm | PipelineProxiesDelta | PipelineProxiesDeltaPilot | PipelineProxiesLabels | PipelineProxiesBlackScholes | PipelineProxiesMixtureLr | PipelineProxiesFile | OwnProxy>;
  readonly stageTwo?: PipelineStageTwo;
  /** Standard nested simulation, to compare with. null leaves it out. */
  readonly standard?: PipelineStandard | null;
  /** Where true losses come from. By default, the grid if it can value the model. */
  readonly truth?: "grid" | "simulation" | "none" | PipelineTruthGrid | PipelineTruthSimulation | PipelineTruthNone;
  readonly compare?: PipelineCompare;
}

export interface ValueContractGmabTree {
  readonly type: "gmab-tree";
  /** The single premium. */
  readonly premium?: number;
  /** The term. */
  readonly years?: number;
  /** The base's growth a year, continuously compounded. */
  readonly annualRollUp?: number;
  /** The share of the fund taken in a year. */
  readonly annualFee?: number;
}

export interface ValueContractGmwbPlain {
  readonly type: "gmwb-plain";
  /** The single premium. */
  readonly premium?: number;
  /** The share of the premium withdrawn in a year. */
  readonly annualWithdrawalRate?: number;
  /** Each comes at the end of its period. */
  readonly withdrawalsPerYear?: 1 | 2 | 3 | 4 | 6 | 12;
  /** The share of the fund taken in a year. */
  readonly annualFee?: number;
}

export interface ValueContractGmdb {
  readonly type: "gmdb";
  /** The single premium. */
  readonly premium?: number;
  /** The fixed lifetime, or with an age, the term. */
  readonly years?: number;
  /** The age at issue. With it, deaths follow the mortality section. */
  readonly age?: number;
  /** By default, the premium with its roll-up. */
  readonly base?: "return-of-premium" | "roll-up" | "ratchet";
  /** The base's growth a year, continuously compounded. */
  readonly annualRollUp?: number;
  /** The share of the fund taken in a year. */
  readonly annualFee?: number;
}

export interface ValueTree {
  /** By default, one a year. */
  readonly steps?: number;
  /** The risk-free rate, continuously compounded. */
  readonly annualRate?: number;
  /** The index's factor in a step of one year that goes up. */
  readonly up?: number;
  /** And in one that goes down. */
  readonly down?: number;
  /** Gives Cox, Ross and Rubinstein's factors, in place of up and down. */
  readonly annualVolatility?: number;
}

export interface ValuePathFiles {
  /** The table that holds the series. */
  readonly file: string;
  /** What its numbers are, where it leaves that open. */
  readonly values?: "levels" | "factors" | "returns" | "log-returns" | "percent" | "log-percent" | "log-levels";
  /** Which of its funds to read, where it has several. */
  readonly column?: string | number;
  /** Which sheet of a workbook to read, by name or number. */
  readonly sheet?: string | number;
  /** Whether each row is a scenario, or each column, where it leaves that open. */
  readonly layout?: "wide" | "transposed";
  /** Only warn of returns that no fund could have. */
  readonly allowImplausible?: boolean;
}

export interface ValueSpec {
  /** Names the report's folder. By default, the file's own name. */
  readonly name?: string;
  /** Starts every random stream. */
  readonly seed?: number;
  /** The guarantee. */
  readonly contract?: "gmwb" | "gmmb" | "gmab" | "gmab-tree" | "gmwb-plain" | "gmdb" | PipelineContractGmwb | PipelineContractGmmb | PipelineContractGmab | ValueContractGmabTree | ValueContractGmwbPlain | ValueContractGmdb;
  /** Real policies, in place of a contract. */
  readonly book?: PipelineBook;
  /** The model of the indices, for a book or a simulated contract. */
  readonly market?: "rsln" | "gbm" | "garch" | "indices" | PipelineMarketRsln | PipelineMarketGbm | PipelineMarketGarch | PipelineMarketIndices | string | PipelineMarket;
  /** The binomial tree, for a gmab-tree. */
  readonly tree?: ValueTree;
  /** For a gmdb with an age. */
  readonly mortality?: PipelineBookMortality;
  /** Risk-neutral paths, rounded up to a multiple of 8. */
  readonly paths?: number;
  /** For a book: your own risk-neutral paths of each index, in place of paths. */
  readonly pathFiles?: Readonly<Record<string, string | ValuePathFiles>>;
  /** A pipeline's. A book takes today's curve from their yields. */
  readonly scenarios?: PipelineScenarios;
  /** A pipeline's key, which value passes over. */
  readonly hedge?: unknown;
  /** A pipeline's key, which value passes over. */
  readonly horizonMonths?: unknown;
  /** A pipeline's key, which value passes over. */
  readonly reserve?: unknown;
  /** A pipeline's key, which value passes over. */
  readonly risk?: unknown;
  /** A pipeline's key, which value passes over. */
  readonly sampling?: unknown;
  /** A pipeline's key, which value passes over. */
  readonly stageOne?: unknown;
  /** A pipeline's key, which value passes over. */
  readonly proxies?: unknown;
  /** A pipeline's key, which value passes over. */
  readonly stageTwo?: unknown;
  /** A pipeline's key, which value passes over. */
  readonly standard?: unknown;
  /** A pipeline's key, which value passes over. */
  readonly truth?: unknown;
  /** A pipeline's key, which value passes over. */
  readonly compare?: unknown;
}

export interface PortfolioScenarios {
  /** How many to draw. By default, 1,000. */
  readonly count?: number;
  /** A file of scenarios, in place of drawing them. */
  readonly file?: string;
  /** The scenarios of each index, by its name: a path, or { file, column, sheet, values }. */
  readonly files?: Readonly<Record<string, string | PipelineScenariosFiles>>;
  /** The yields of each tenor in years, from month 0, in the same forms. */
  readonly yields?: Readonly<Record<string, string | PipelineScenariosFiles>>;
  /** Whether the yields are continuous zero rates, or par yields with half-yearly coupons. */
  readonly yieldType?: "zero" | "bond-equivalent";
  /** What its numbers are, where it leaves that open. */
  readonly values?: "levels" | "factors" | "returns" | "log-returns" | "percent" | "log-percent" | "log-levels";
  /** Which of its funds to read, where it has several. */
  readonly column?: string | number;
  /** Which sheet of a workbook to read, by name or number. */
  readonly sheet?: string | number;
  /** Whether each row is a scenario, or each column, where it leaves that open. */
  readonly layout?: "wide" | "transposed";
  /** Only warn of returns that no fund could have. */
  readonly allowImplausible?: boolean;
}

export interface PortfolioRisk {
  /** The level α of VaR and CVaR. */
  readonly level?: number;
}

export interface PortfolioSurrogate {
  /** How many representative scenarios to simulate. */
  readonly scenarios?: number;
  /** For each of them, rounded up to a multiple of 8. */
  readonly innerPaths?: number;
  /** Of each policy's cubic B-spline. */
  readonly basisFunctions?: number;
  /** Whether the market's state and the benefit bases join the account value. */
  readonly predictors?: "state" | "account";
}

export interface PortfolioNested {
  /** For each scenario, rounded up to a multiple of 8. */
  readonly innerPaths?: number;
}

export interface PortfolioSpec {
  /** Names the report's folder. By default, the name of the settings file or else the policies file. */
  readonly name?: string;
  /** Starts every random stream. */
  readonly seed?: number;
  /** The model of the indices. */
  readonly market?: "rsln" | "gbm" | "garch" | "indices" | PipelineMarketRsln | PipelineMarketGbm | PipelineMarketGarch | PipelineMarketIndices | string | PipelineMarket;
  /** By name. By default, each index is a fund with no fee. */
  readonly funds?: Readonly<Record<string, PipelineBookFunds>>;
  /** For both sexes. */
  readonly mortality?: PipelineBookMortality;
  /** For women, in place of mortality. */
  readonly femaleMortality?: PipelineBookMortality;
  /** For men, in place of mortality. */
  readonly maleMortality?: PipelineBookMortality;
  /** By default, no one lapses. */
  readonly lapse?: PipelineBookLapse | null;
  /** The timing of fees, deaths and renewals. */
  readonly conventions?: "standard" | "gan-valdez";
  /** Which sheet of a workbook holds the policies. */
  readonly sheet?: string | number;
  /** For a file that leaves it open. */
  readonly dateOrder?: "day-first" | "month-first";
  /** How far ahead the liability is measured. */
  readonly horizonMonths?: number;
  readonly scenarios?: PortfolioScenarios;
  readonly risk?: PortfolioRisk;
  /** How the scenarios are valued. */
  readonly method?: "surrogate" | "nested";
  readonly surrogate?: PortfolioSurrogate;
  readonly nested?: PortfolioNested;
  /** How many policies to value. By default, all. */
  readonly sample?: number;
  /** Whether to run the full simulation too, and compare the surrogate with it. */
  readonly check?: boolean;
  /** It has no effect, as every product is valued. */
  readonly skipUnsupported?: boolean;
  /** A book's keys may stand here too. The command's own file displaces its policies. */
  readonly book?: PipelineBook;
}

export interface GreeksContract {
  /** The guarantee base today, G₀. */
  readonly premium?: number;
  /** The fund today, F₀. By default, the premium. */
  readonly fund?: number;
  /** The policyholder's age today. */
  readonly age?: number;
  /** The term, T. */
  readonly years?: number;
  /** The yearly income as a share of the base, w. */
  readonly withdrawalRate?: number;
  /** Taken off each year's return, η. */
  readonly managementCharge?: number;
  /** The years in which the base steps up to the fund, α. */
  readonly ratchetYears?: number;
  /** The most that the base rises in a year, c. */
  readonly ratchetCap?: number;
  /** The share of policies that lapse each year. */
  readonly lapseRate?: number;
}

export interface GreeksMarketVariance {
  /** The level today. By default, the mean. */
  readonly initial?: number;
  /** The level that it reverts to, θ. */
  readonly mean?: number;
  /** The yearly speed at which it reverts, κ. */
  readonly reversion?: number;
  /** Its own volatility, σ. With 0, it is not random. */
  readonly volatility?: number;
}

export interface GreeksMarketCorrelation {
  /** Between the shocks to the index and to its variance. */
  readonly indexVariance?: number;
  /** Between the shocks to the index and to the rate. */
  readonly indexRate?: number;
}

export interface GreeksMarket {
  /** The index today, S₀. Delta and gamma are per point of it. */
  readonly index?: number;
  /** The index's yearly variance, V. */
  readonly variance?: GreeksMarketVariance;
  /** The short rate, r. */
  readonly rate?: GreeksMarketVariance;
  readonly correlation?: GreeksMarketCorrelation;
  /** How variance and rates are sampled. */
  readonly scheme?: "gqe" | "gl";
}

export interface GreeksPaths {
  /** Paths of variance and rates. */
  readonly outer?: number;
  /** Paths of the index on each of those. */
  readonly inner?: number;
  /** Time steps of variance and rates. */
  readonly stepsPerYear?: number;
}

export interface GreeksSpec {
  /** Names the report's folder. By default, the file's own name. */
  readonly name?: string;
  /** Starts every random stream. */
  readonly seed?: number;
  readonly contract?: GreeksContract;
  readonly market?: GreeksMarket;
  readonly mortality?: PipelineBookMortality;
  readonly paths?: GreeksPaths;
  /** Which estimators to run. */
  readonly methods?: "best" | "all" | "pathwise" | "likelihood-ratio" | "mixed" | "bump";
  /** The share by which the bump method moves each input, up and down. */
  readonly bump?: number;
}

export interface LongevityModel {
  /** A model file from tailnest calibrate. By default, the built-in model. */
  readonly file?: string;
  /** The age of the first α and β. */
  readonly firstAge?: number;
  /** α: the log death rate at each age, where κ is 0. */
  readonly alpha?: ReadonlyArray<number>;
  /** β: how each age's log death rate moves with κ. */
  readonly beta?: ReadonlyArray<number>;
  /** κ₀: the period index today. */
  readonly kappa?: number;
  /** θ: the mean yearly change in κ. */
  readonly drift?: number;
  /** σ: the standard deviation of that change. */
  readonly volatility?: number;
}

export interface LongevityInstrumentAnnuity {
  readonly type?: "annuity";
  /** x₀: the annuitant's age today. */
  readonly age?: number;
  /** T: years from today to the last payment. */
  readonly term?: number;
  /** How many units. A negative weight is the other side. */
  readonly weight?: number;
}

export interface LongevityInstrumentKCall {
  readonly type: "k-call";
  /** T: years from today to the payoff. */
  readonly maturity?: number;
  /** K. By default, the κ that is expected at maturity. */
  readonly strike?: number;
  /** How many units. A negative weight is the other side. */
  readonly weight?: number;
}

export interface LongevityInstrumentKPut {
  readonly type: "k-put";
  /** T: years from today to the payoff. */
  readonly maturity?: number;
  /** K. By default, the κ that is expected at maturity. */
  readonly strike?: number;
  /** How many units. A negative weight is the other side. */
  readonly weight?: number;
}

export interface LongevityInstrumentQCallSpread {
  readonly type: "q-call-spread";
  /** x: the age whose death probability it pays on. */
  readonly age?: number;
  /** T: years from today to the payoff. */
  readonly maturity?: number;
  /** The q at which it starts to pay. By default, q's 5th percentile. */
  readonly attachment?: number;
  /** The q at which it pays in full. By default, q's 95th percentile. */
  readonly exhaustion?: number;
  /** How many units. A negative weight is the other side. */
  readonly weight?: number;
}

export interface LongevityScenarios {
  /** M: equally spaced quantiles of κ at the horizon. */
  readonly count?: number;
}

export interface LongevityStudy {
  /** The budgets at which --study compares the methods. */
  readonly budgets?: ReadonlyArray<number>;
  /** The study's quantiles: i / (M + 1), as published, or the distribution's own midpoints. */
  readonly spacing?: "midpoints" | "equal-gaps";
  /** R: independent repeats of each method at each budget. */
  readonly repeats?: number;
}

export interface LongevitySpec {
  /** Names the report's folder. By default, the file's own name. */
  readonly name?: string;
  /** Starts every random stream. */
  readonly seed?: number;
  /** The Lee-Carter model: a file, its parameters, or a file with some of them replaced. */
  readonly model?: string | LongevityModel;
  /** τ: the years from today to the date of the value. */
  readonly horizon?: number;
  /** r: by the year, continuously compounded. */
  readonly interestRate?: number;
  /** What is owed. By default, an annuity. */
  readonly instrument?: "annuity" | "k-call" | "k-put" | "q-call-spread" | LongevityInstrumentAnnuity | LongevityInstrumentKCall | LongevityInstrumentKPut | LongevityInstrumentQCallSpread;
  /** Several instruments that are owed, in place of one. */
  readonly portfolio?: ReadonlyArray<"annuity" | "k-call" | "k-put" | "q-call-spread" | LongevityInstrumentAnnuity | LongevityInstrumentKCall | LongevityInstrumentKPut | LongevityInstrumentQCallSpread>;
  /** Instruments that are held against them. */
  readonly hedge?: ReadonlyArray<"annuity" | "k-call" | "k-put" | "q-call-spread" | LongevityInstrumentAnnuity | LongevityInstrumentKCall | LongevityInstrumentKPut | LongevityInstrumentQCallSpread>;
  /** How each scenario is valued. */
  readonly method?: "standard" | "taylor" | "green" | "self-normalized";
  /** The scale on which the Taylor method expands survival probabilities. */
  readonly taylorScale?: "probit" | "linear";
  readonly scenarios?: LongevityScenarios;
  /** Γ: the inner paths of all scenarios together. */
  readonly budget?: number;
  readonly risk?: PortfolioRisk;
  readonly study?: LongevityStudy;
}
