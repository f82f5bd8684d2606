// The JSON Schema of each kind of spec. `npm run schema` writes them to <kind>.schema.json, and as types to spec-types.ts.
import { greeksSchema } from "../greeks/schema.js";
import { longevitySchema } from "../longevity/schema.js";
import { type JsonSchema, jsonSchemaOf, pipelineJsonSchema } from "../pipeline/spec/json-schema.js";
import { portfolioSchema } from "../portfolio/schema.js";
import { valueSchema } from "../value/schema.js";

type Properties = Record<string, JsonSchema>;

const propertiesOf = (schema: JsonSchema): Properties => schema.properties as Properties;

/** A path may stand for a section with only its `file`. */
function orPath({ description, default: _, ...section }: JsonSchema): JsonSchema {
  return { description, anyOf: [{ type: "string", minLength: 1 }, section] };
}

function valueJsonSchema(pipeline: Properties): JsonSchema {
  const schema = jsonSchemaOf(valueSchema, "tailnest value spec");
  const own = propertiesOf(schema);
  own.pathFiles.additionalProperties = orPath(own.pathFiles.additionalProperties as JsonSchema);
  for (const key of Object.keys(pipeline)) own[key] ??= { description: "A pipeline's key, which value passes over." };
  return schema;
}

function portfolioJsonSchema(pipeline: Properties): JsonSchema {
  const schema = jsonSchemaOf(portfolioSchema, "tailnest portfolio settings");
  const description = "A book's keys may stand here too. The command's own file displaces its policies.";
  propertiesOf(schema).book = { ...pipeline.book, description };
  return schema;
}

function longevityJsonSchema(): JsonSchema {
  const schema = jsonSchemaOf(longevitySchema, "tailnest longevity spec");
  const own = propertiesOf(schema);
  own.model = orPath(own.model);
  return schema;
}

export function jsonSchemas(): Record<string, JsonSchema> {
  const pipeline = pipelineJsonSchema();
  return {
    pipeline,
    value: valueJsonSchema(propertiesOf(pipeline)),
    portfolio: portfolioJsonSchema(propertiesOf(pipeline)),
    greeks: jsonSchemaOf(greeksSchema, "tailnest greeks spec"),
    longevity: longevityJsonSchema(),
  };
}
