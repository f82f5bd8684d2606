import { z } from "zod";
import { pipelineSchema } from "./schema.js";

/** The pipeline file's JSON Schema, with which editors complete and check it. pipeline.schema.json is a copy. */
export function pipelineJsonSchema(): object {
  const schema = z.toJSONSchema(pipelineSchema, {
    io: "input",
    target: "draft-7",
    override({ jsonSchema }) {
      const options = (jsonSchema.oneOf ?? []) as z.core.JSONSchema.ObjectSchema[];
      const key = ["type", "method"].find(
        (name) => options.length > 0 && options.every(({ properties }) => properties?.[name]),
      );
      if (!key) return;
      // A bare word stands for a section, and the first section's word may be left out, except for a proxy.
      const words = options.map(({ properties }) => String(Object(properties?.[key]).const));
      const first = options[0].properties?.name ? options[0] : { ...options[0], required: undefined };
      jsonSchema.anyOf = [{ type: "string", enum: words }, first, ...options.slice(1)];
      delete jsonSchema.oneOf;
    },
  });
  // The loader puts a saved fit in the place of its name, before the schema is asked.
  const market = schema.properties?.market as z.core.JSONSchema.BaseSchema;
  const file = {
    type: "string",
    pattern: "\\.(ya?ml|json)$",
    description: "A fit saved by calibrate --save.",
  } as const;
  market.anyOf?.push(file, { type: "object", properties: { file }, required: ["file"] });
  return { ...schema, title: "tailnest pipeline", required: undefined };
}
