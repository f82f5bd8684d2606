import { join } from "node:path";
import { ifUsable, requireSettings } from "../../compute/workspace.js";
import { offered } from "../../hedging/model.js";
import { GROUPS, groupSizes, type InnerPlan, type SimulatedLosses } from "../../hedging/plan.js";
import { ArrowFile } from "../../io/arrow-file.js";
import { writeArrowFile } from "../../io/arrow-writer.js";
import { digest } from "../../io/checksum.js";
import { range } from "../../math/moments.js";
import { selectRows } from "../../math/rows.js";
import type { Simulator } from "../../procedures/sample.js";
import type { Run } from "../run.js";
import type { Pipeline } from "../spec/pipeline.js";
import type { Dataset } from "../stages/generate.js";
import { stageStamp } from "./corrections.js";
import { rowNames } from "./dataset-file.js";

/** Losses that were asked of a store which does not hold them, and may not simulate. */
export class NotSimulated extends Error {}

type Batch = SimulatedLosses & { effectiveSampleSize?: number };

/** What one file holds, spread out by scenario. A loss that it does not hold is NaN. */
class Shelf {
  readonly losses: Float64Array;
  /** A file that is added to still names the release that began it. */
  origin: object = {};
  private readonly leftOutLosses: Float64Array;
  private parts: Float64Array | undefined;
  private effectiveSampleSize: number | undefined;

  constructor(count: number) {
    this.losses = new Float64Array(count).fill(Number.NaN);
    this.leftOutLosses = new Float64Array(count * GROUPS);
  }

  put(rows: Int32Array, { losses, leftOutLosses, parts, effectiveSampleSize }: Batch): void {
    const width = parts ? parts.length / rows.length : 0;
    if (parts) this.parts ??= new Float64Array(this.losses.length * width);
    rows.forEach((row, at) => {
      this.losses[row] = losses[at];
      this.leftOutLosses.set(leftOutLosses.subarray(at * GROUPS, (at + 1) * GROUPS), row * GROUPS);
      if (parts) this.parts?.set(parts.subarray(at * width, (at + 1) * width), row * width);
    });
    this.effectiveSampleSize = effectiveSampleSize;
  }

  take(rows: Int32Array): Batch {
    const { losses, leftOutLosses, parts, effectiveSampleSize } = this;
    return {
      losses: selectRows(losses, 1, rows),
      leftOutLosses: selectRows(leftOutLosses, GROUPS, rows),
      parts: parts && selectRows(parts, parts.length / losses.length, rows),
      effectiveSampleSize,
    };
  }
}

/**
 * Keeps accurate losses, so that a scenario is simulated once however often it is chosen. Its `mode` says whether it
 * uses the workspace's files, only reads them, or keeps to memory.
 */
export class StageTwoStore {
  private readonly shelves = new Map<string, Shelf>();
  private readonly settings: object;

  constructor(
    private readonly run: Run,
    private readonly dataset: Dataset,
    private readonly mode: "files" | "read-only" | "memory",
  ) {
    this.settings = { seed: run.pipeline.seed, ...dataset.scenarioSettings, sampling: run.pipeline.sampling };
  }

  private async open(path: string, step: string): Promise<Shelf> {
    const shelf = new Shelf(this.dataset.scenarios.count);
    this.shelves.set(path, shelf);
    if (this.mode === "memory") return shelf;
    await ifUsable(async () => {
      const file = await ArrowFile.open(path, "stage-two", ({ settings }) =>
        requireSettings(path, settings, this.settings),
      );
      this.run.reuse.admit(step, file.stamp, this.settings);
      shelf.origin = { version: file.stamp.version };
      const [losses, leftOutLosses] = ["loss", "leftOutLosses"].map((name) => file.numbers(name, Float64Array));
      const effectiveSampleSize = file.stamp.effectiveSampleSize as number | undefined;
      const parts = file.width("parts") > 0 ? file.numbers("parts", Float64Array) : undefined;
      shelf.put(file.numbers("scenario", Int32Array), { losses, leftOutLosses, parts, effectiveSampleSize });
    });
    return shelf;
  }

  private save(path: string, shelf: Shelf): Promise<void> {
    const rows = range(0, shelf.losses.length).filter((row) => !Number.isNaN(shelf.losses[row]));
    const { losses, leftOutLosses, parts, effectiveSampleSize } = shelf.take(rows);
    const columns = {
      ...rowNames(this.dataset.ids, rows),
      loss: { values: losses },
      leftOutLosses: { values: leftOutLosses, width: GROUPS },
      parts: parts ? { values: parts, width: parts.length / rows.length } : null,
    };
    return writeArrowFile(
      path,
      { ...stageStamp("stage-two", this.settings), ...shelf.origin, effectiveSampleSize },
      (append) => append(rows.length, columns),
    );
  }

  /** Simulates only what is not stored, as the step `name`. */
  simulator(
    estimator: Pipeline["stageTwo"]["estimator"],
    name: string,
    usual: Pick<InnerPlan, "policies" | "isUnhedged">,
  ): Simulator {
    const { pipeline, model, workspace } = this.run;
    const isPooled = estimator === "mixture-lr";
    return async (rows, innerPaths, later, morePolicies) => {
      const sample = morePolicies === undefined ? usual : { ...usual, policies: morePolicies };
      const policies = sample.policies === undefined ? "" : `${sample.policies}x`;
      const round = sample.isUnhedged ? "unhedged" : later;
      const plan = {
        ...sample,
        innerPaths,
        sampling: pipeline.sampling,
        stream: [pipeline.seed, round ?? "stage-two"],
      };
      // A pooled loss depends on which scenarios it was pooled with.
      const pool = isPooled ? `-${digest(rows.toSorted()).slice(0, 16)}` : "";
      const path = join(
        workspace.datasets,
        "stage-two",
        `${round ?? (isPooled ? estimator : "nested")}-${policies}${innerPaths}${pool}.arrow`,
      );
      const shelf = this.shelves.get(path) ?? (await this.open(path, name));
      const missing = rows.filter((row) => Number.isNaN(shelf.losses[row])).sort();
      if (missing.length > 0) {
        if (this.mode === "read-only" || !model) throw new NotSimulated();
        await this.run.step(name, async (workers) => {
          shelf.put(
            missing,
            await (isPooled ? offered(model.pooled) : model).simulate(workers, {
              scenarios: this.dataset.scenarios,
              rows: missing,
              plan,
            }),
          );
          if (this.mode === "files") await this.save(path, shelf);
        });
      }
      const { leftOutLosses, ...found } = shelf.take(rows);
      return { ...found, jackknife: { leftOutLosses, groupSizes: model?.groupSizes(plan) ?? groupSizes(innerPaths) } };
    };
  }
}
