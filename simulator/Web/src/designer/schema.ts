/** The part of JSON Schema that the scenario model produces; `x-kind` says which control suits a value. */
export interface Schema {
  "x-kind"?: string;
  "x-tag"?: string;
  type?: string | string[];
  title?: string;
  description?: string;
  default?: unknown;
  enum?: string[];
  properties?: Record<string, Schema>;
  additionalProperties?: Schema | boolean;
  required?: string[];
  items?: Schema;
  oneOf?: Schema[];
  anyOf?: Schema[];
}

export const kindOf = (schema: Schema) => schema["x-kind"] ?? (schema.type === "array" ? "list" : "any");

export type Shape = "text" | "list" | "map";

/** The sort of YAML that a schema takes; undefined if it takes several. */
export function shapeOf(schema: Schema): Shape | undefined {
  if (schema.anyOf ?? kindOf(schema) === "any") return undefined;
  if (schema.type === "array") return "list";
  return schema.type === "object" || schema.oneOf ? "map" : "text";
}

/** The alternatives of a schema, with nested ones brought up. */
export const alternativesOf = (schema: Schema): Schema[] => schema.anyOf?.flatMap(alternativesOf) ?? [schema];
