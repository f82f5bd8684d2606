// JSON Schemas, with which editors complete and check a spec. They add the short forms that the loader expands.
import { z } from "zod";
import { MARKET_FILE } from "../../spec/market-file.js";
import { pipelineSchema } from "./schema.js";

export type JsonSchema = z.core.JSONSchema.BaseSchema;

/** A bare word stands for a section, and the first section's word may be left out, except for a proxy. */
function allowBareWords(schema: JsonSchema): void {
  const options = (schema.oneOf ?? []) as z.core.JSONSchema.ObjectSchema[];
  const key = ["type", "method"].find(
    (name) => options.length > 0 && options.every(({ properties }) => properties?.[name]),
  );
  if (!key) return;
  const words = options.map(({ properties }) => String(Object(properties?.[key]).const));
  const required = options[0].required?.filter((name) => name !== key) ?? [];
  const first = options[0].properties?.name
    ? options[0]
    : { ...options[0], required: required.length > 0 ? required : undefined };
  schema.anyOf = [{ type: "string", enum: words }, first, ...options.slice(1)];
  delete schema.oneOf;
}

/** The loader puts a saved fit in the place of its name, before the schema is asked. */
function allowSavedFit(market: JsonSchema): void {
  const file = {
    type: "string",
    pattern: MARKET_FILE.source,
    description: "A fit saved by calibrate --save.",
  } as const;
  // Which keys may stand beside it depends on the type in the file.
  const keys = market.anyOf?.flatMap(({ properties }) => Object.keys(properties ?? {})) ?? [];
  const properties = { file, ...Object.fromEntries(keys.map((key) => [key, {}])) };
  market.anyOf?.push(file, { type: "object", properties, required: ["file"], additionalProperties: false });
}

/** A spec's schema, in which every key at the top may be left out. */
export function jsonSchemaOf(spec: z.ZodType, title: string): JsonSchema {
  const schema = z.toJSONSchema(spec, {
    io: "input",
    target: "draft-7",
    override({ zodSchema, jsonSchema }) {
      allowBareWords(jsonSchema);
      // Many validators know no Unicode classes.
      jsonSchema.pattern &&= jsonSchema.pattern.replace("\\p{Cc}", "\\x00-\\x1f\\x7f-\\x9f");
      // A sheet or a column may go by its number.
      if (!("coerce" in zodSchema._zod.def && jsonSchema.type === "string")) return;
      jsonSchema.anyOf = [{ type: "string" }, { type: "number" }];
      delete jsonSchema.type;
    },
  });
  allowSavedFit((schema.properties?.market ?? {}) as JsonSchema);
  return { ...schema, title, required: undefined };
}

export function pipelineJsonSchema(): JsonSchema {
  return jsonSchemaOf(pipelineSchema, "tailnest pipeline");
}
