import { SCHEMA_VERSION as schemaVersion } from "../../io/stamp.js";
import { makeSet, type SetRequest } from "../../pipeline/make-set.js";
import { counted } from "../../text/wording.js";
import { callerOf, print } from "../context.js";
import type { SpecFlags } from "../flags.js";

export async function makeScenariosAction(source: string, flags: SetRequest & SpecFlags): Promise<void> {
  const made = await makeSet(source, callerOf(flags).overrides, flags);
  const { scenarios, months, files } = made;
  print(flags, { schemaVersion, ...made, warnings: [] }, () =>
    [
      `Wrote ${counted(scenarios, "scenario")} of ${counted(months, "month")} to ${counted(files.tables.length, "file")} in ${flags.to}.`,
      `${files.settings} has the keys that read them.`,
    ].join("\n"),
  );
}
