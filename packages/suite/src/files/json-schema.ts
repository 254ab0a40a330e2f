// The checks of a problem file as a JSON Schema, from which editors complete keys and mark mistakes.
import { formatVersion, problemSchema, type MethodFactory, type Schema } from "@rbf/core";
import { shapeSchemas } from "@rbf/geometry";
import { methods } from "../methods.js";
import { dataSchemas, lineSchema } from "./data.js";

type JsonSchema = Readonly<Record<string, unknown>>;
type Keys = Readonly<Record<string, Schema>>;

const shape: JsonSchema = { $ref: "#/definitions/shape" };

const mapKeys = (keys: Keys, change: (schema: Schema) => JsonSchema): Record<string, JsonSchema> =>
  Object.fromEntries(Object.entries(keys).map(([key, schema]) => [key, change(schema)]));

/** A function with stated arguments exists only in JavaScript. */
const fitsInFile = (schema: Schema): boolean => !(schema.type === "record" && "of" in schema.keys);

function formOf(schema: Schema): JsonSchema {
  switch (schema.type) {
    case "number":
    case "integer":
      return { type: schema.type, minimum: schema.min, maximum: schema.max, exclusiveMinimum: schema.above };
    case "text":
      return { type: "string", enum: schema.choices };
    case "boolean":
      return { type: "boolean" };
    case "formula":
      return { type: ["number", "string"] };
    case "anything":
      return { not: { type: "null" } };
    case "list":
      return {
        type: "array",
        items: translated(schema.of),
        minItems: schema.length ?? schema.least,
        maxItems: schema.length,
      };
    case "record":
      return {
        type: "object",
        properties: mapKeys(schema.keys, translated),
        required: schema.required?.length ? schema.required : undefined,
        additionalProperties: false,
      };
    case "names":
      return { type: "object", additionalProperties: translated(schema.of) };
    case "either":
      return { anyOf: schema.of.filter(fitsInFile).map(translated) };
  }
}

const translated = (schema: Schema): JsonSchema => ({ description: schema.about, ...formOf(schema) });

function shapeForm(): JsonSchema {
  const isCombination = (schema: Schema): boolean => schema.type === "list" && schema.of.type === "anything";
  return {
    type: "object",
    properties: mapKeys(shapeSchemas, (schema) => ({
      ...translated(schema),
      ...(isCombination(schema) && { items: shape }),
    })),
    additionalProperties: false,
    minProperties: 1,
    maxProperties: 1,
  };
}

function methodForm(among: readonly MethodFactory<never>[]): JsonSchema {
  const name = { $ref: "#/definitions/methodName" };
  const options = among.map(({ about }) => ({
    if: { properties: { name: { const: about.name } }, required: ["name"] },
    then: { properties: { name, ...mapKeys(about.options, translated) }, additionalProperties: false },
  }));
  return { anyOf: [name, { type: "object", properties: { name }, required: ["name"], allOf: options }] };
}

/** The JSON Schema (draft 7) of problem files. It knows their form, but not what their formulas mean. */
export function problemJsonSchema(among = methods): JsonSchema {
  const { keys } = problemSchema as Schema & { type: "record" };
  const entryOf = (key: string): Schema => (keys[key] as Schema & { type: "names" }).of;
  const part = entryOf("parts") as Schema & { type: "record" };
  // Where the library takes an object, a file has a description of it.
  const inFiles: Record<string, JsonSchema> = {
    version: { maximum: formatVersion },
    title: { type: ["string", "number", "null"] },
    domain: { allOf: [shape] },
    regions: { additionalProperties: shape },
    parts: { additionalProperties: translated({ ...part, keys: { ...part.keys, along: lineSchema } }) },
    define: { additionalProperties: { anyOf: [entryOf("define"), ...Object.values(dataSchemas)].map(translated) } },
    method: methodForm(among),
  };
  const whole = {
    $schema: "http://json-schema.org/draft-07/schema#",
    title: "An rbf problem file",
    ...formOf(problemSchema),
    properties: {
      $schema: { description: "where an editor finds this schema", type: "string" },
      ...Object.fromEntries(
        Object.entries(keys).map(([key, schema]) => [key, { ...translated(schema), ...inFiles[key] }]),
      ),
    },
    definitions: {
      shape: shapeForm(),
      methodName: { anyOf: among.map(({ about }) => ({ const: about.name, description: about.summary })) },
    },
  };
  // This drops the keywords that have no value.
  return JSON.parse(JSON.stringify(whole));
}
