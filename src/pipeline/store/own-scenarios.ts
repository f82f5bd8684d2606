import type { Curve } from "../../markets/curve.js";
import type { SetOptions } from "../../markets/scenario-set/read.js";
import type { PipelineFile } from "../spec/schema.js";
import type { GivenScenarios } from "./given-scenarios.js";

type Extent = Pick<SetOptions, "months" | "indices">;

/** A pipeline's scenarios from the user's files. One reading serves a book's model, and then its dataset. */
export class OwnScenarios {
  private kept: GivenScenarios | undefined;

  constructor(private readonly pipeline: Pick<PipelineFile, "scenarios" | "book" | "horizonMonths">) {}

  /** It lets go of what it kept, which may be large. */
  async take(extent: Extent): Promise<GivenScenarios> {
    const { kept, pipeline } = this;
    this.kept = undefined;
    if (kept) return kept;
    const remedy = pipeline.horizonMonths === undefined ? "end the projection with them by setting" : "lower";
    const shortAdvice = pipeline.book && `Supply longer scenarios, or ${remedy} horizonMonths.`;
    const { openGivenScenarios } = await import("./given-scenarios.js");
    return openGivenScenarios(pipeline.scenarios, { ...extent, shortAdvice });
  }

  /** The scenarios are kept for the next `take`, which must want the same extent. */
  async rates(extent: Extent): Promise<{ yields?: Curve; ratesMove: boolean }> {
    const { yields, file } = this.pipeline.scenarios;
    if ((yields ?? file) === undefined) return { ratesMove: false };
    this.kept = await this.take(extent);
    const { today, move } = (await import("./given-scenarios.js")).ratesIn(this.kept.scenarios);
    return { yields: today, ratesMove: move };
  }
}
