// A Lee-Carter model on disk: JSON with the parameters, and a stamp that says how they were fitted.
import { fileURLToPath } from "node:url";
import { z } from "zod";
import { InputError } from "../input/error.js";
import { validate } from "../input/validate.js";
import { writeJsonFile } from "../io/atomic.js";
import { isIntact, makeStamp, readStamp, sealed } from "../io/stamp.js";
import { readTextFile } from "../io/text-file.js";
import { parseYaml } from "../spec/yaml.js";
import { counted } from "../text/wording.js";
import { type LeeCarter, leeCarterFields } from "./lee-carter.js";

const KIND = "lee-carter";
const parametersSchema = z.object(leeCarterFields, { error: "must hold a model's keys, such as alpha and beta." });

export const BUILT_IN_MODEL = fileURLToPath(
  new URL("../../pipelines/longevity/england-wales-female.json", import.meta.url),
);

/** `source` names where the parameters came from, in an error. */
export function checkModel(parameters: unknown, source: string): LeeCarter {
  const model = validate(parametersSchema, parameters, () => source);
  if (model.alpha.length === model.beta.length) return model;
  throw new InputError(
    `${source}: alpha has ${counted(model.alpha.length, "age")}, but beta has ${model.beta.length}.`,
  );
}

export function writeModelFile(path: string, model: LeeCarter, settings: unknown): Promise<void> {
  return writeJsonFile(path, sealed({ ...makeStamp(KIND, settings), ...model }));
}

/** A file written by hand, as JSON or YAML, needs no stamp. A fitted one may be edited, so a wrong checksum only warns. */
export async function readModelFile(path: string): Promise<{ model: LeeCarter; warnings: string[] }> {
  const document = parseYaml(await readTextFile(path), path);
  const isStamped = typeof document === "object" && document !== null && "formatVersion" in document;
  if (isStamped) readStamp(path, JSON.stringify({ ...document, checksum: undefined }), KIND);
  const warning = `${path} was edited or damaged after its fit. If it was edited, remove its checksum.`;
  return { model: checkModel(document, path), warnings: isStamped && !isIntact(document) ? [warning] : [] };
}
