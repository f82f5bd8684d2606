import { SCHEMA_VERSION as schemaVersion } from "../../io/stamp.js";
import { pipelineKind } from "../../pipeline/spec/load.js";
import { shippedModels } from "../../pipeline/store/saved-proxy.js";
import { builtInSpecs } from "../../spec/load.js";
import { formatTable } from "../../text/format.js";
import { print } from "../context.js";
import type { OutputFlags } from "../flags.js";

export function listAction(flags: OutputFlags): void {
  const builtIn = [
    ...builtInSpecs().map(({ folder, ...spec }) => ({
      command: folder === pipelineKind.folder ? "run" : folder,
      ...spec,
    })),
    ...shippedModels().map((name) => ({ command: "predict", name, summary: "A trained model." })),
  ];
  const rows = builtIn.map(({ command, name, summary }) => [command, name, summary]);
  print(flags, { schemaVersion, builtIn }, () => formatTable([["command", "name", ""], ...rows], [0, 1, 2]));
}
