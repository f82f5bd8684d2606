// Writes pipeline.schema.json from the built pipeline schema.
import { writeFileSync } from "node:fs";
import { pipelineJsonSchema } from "../dist/pipeline/spec/json-schema.js";

writeFileSync(
  new URL("../pipeline.schema.json", import.meta.url),
  `${JSON.stringify(pipelineJsonSchema(), null, 2)}\n`,
);
