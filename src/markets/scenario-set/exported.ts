import { openTable } from "../../io/table/table.js";
import { seriesGroups } from "../scenario-file/month-columns.js";
import { OWN_SERIES } from "../scenario-file/own-format.js";
import type { ScenarioSetKeys } from "./schema.js";

/** The keys that read back a table of several series that tailnest wrote, or null for any other table. */
export async function exportedSet(file: string, sheet?: string): Promise<ScenarioSetKeys | null> {
  const table = await openTable(file, { sheet }).catch(() => null);
  // Whatever reads the file next says what is wrong with it, in its own options' names.
  if (!table) return null;
  const names = seriesGroups(table).map(({ name }) => name);
  const [files, yields] = [OWN_SERIES.fund, OWN_SERIES.yields].map((pattern) =>
    names.flatMap(
      (name) =>
        pattern
          .exec(name)
          ?.slice(1)
          .map((own) => [own, { file, sheet }] as const) ?? [],
    ),
  );
  const isOwn =
    table.columns[0].key === "scenario" &&
    table.columns.some(({ name }) => /^(log_return_.+_1|returns_.+\[1])$/.test(name));
  if (!isOwn || files.length + yields.length + Number(names.includes("rateFactor")) < 2) return null;
  return {
    files: Object.fromEntries(files),
    ...(yields.length > 0 && { yields: Object.fromEntries(yields), yieldType: "zero" }),
  };
}
