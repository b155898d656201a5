export type JsonType = 'string' | 'integer' | 'number' | 'boolean' | 'object' | 'array' | 'null';

/** A schema, or `true` for anything and `false` for nothing. */
export type SubSchema = JsonSchema | boolean;

/** The keywords that are read here. Any others are carried along. */
export interface JsonSchema {
  $schema?: string;
  $id?: string;
  $ref?: string;
  definitions?: Record<string, SubSchema>;
  title?: string;
  description?: string;
  deprecated?: boolean | string;
  type?: JsonType | JsonType[];
  format?: string;
  enum?: unknown[];
  const?: unknown;
  properties?: Record<string, SubSchema>;
  patternProperties?: Record<string, SubSchema>;
  additionalProperties?: SubSchema;
  required?: string[];
  items?: SubSchema | SubSchema[];
  allOf?: SubSchema[];
  anyOf?: SubSchema[];
  oneOf?: SubSchema[];
  /** Our own keyword: the property holds personal data. */
  personal?: boolean;
  [keyword: string]: unknown;
}

export const DRAFT_07 = 'http://json-schema.org/draft-07/schema#';
