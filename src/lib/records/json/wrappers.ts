import type { Step } from '../../../core/model/field-path.ts';

/** The ways in which exports wrap their values. */
export type WrapperKind = 'dynamodb' | 'mongodb' | 'avro' | 'pairs';

export const WRAPPER_NAMES: Readonly<Record<WrapperKind, string>> = {
  dynamodb: "DynamoDB's type wrappers",
  mongodb: "MongoDB's type wrappers",
  avro: "Avro's union wrappers",
  pairs: 'lists of key and value',
};

/** Among a field's `wrappers`, this says that it also arrives with none. */
export const BARE = '.';

export const DYNAMODB_TYPES = new Set(['S', 'N', 'B', 'BOOL', 'NULL', 'M', 'L', 'SS', 'NS', 'BS']);
/** The keys under which an export, a stream or the API puts an item. */
export const DYNAMODB_ITEMS = new Set(['Item', 'Keys', 'NewImage', 'OldImage', 'Attributes']);

export const MONGODB_NUMBERS = new Set(['$numberInt', '$numberLong', '$numberDouble', '$numberDecimal']);
export const MONGODB_TEXTS = new Set(['$oid', '$uuid', '$symbol']);
export const MONGODB_TYPES = new Set([...MONGODB_NUMBERS, ...MONGODB_TEXTS, '$date', '$binary']);

/** The key and value of a pair: GA4's and OpenTelemetry's, and those of AWS's tags. */
export const PAIR_KEYS = new Map([
  ['key', 'value'],
  ['Key', 'Value'],
]);
/** The members of a pair's value in GA4 and OpenTelemetry, of which one is set. Integers are sent as text. */
export const PAIR_INTEGERS = new Set(['int_value', 'intValue']);
export const PAIR_TYPES = new Set([
  ...PAIR_INTEGERS,
  ...['string_value', 'float_value', 'double_value', 'stringValue', 'doubleValue', 'boolValue'],
]);

export const AVRO_PRIMITIVES = new Set(['boolean', 'int', 'long', 'float', 'double', 'bytes', 'string']);
// A record, enum or fixed type goes by its full name, such as com.acme.Address.
const AVRO_NAME = /^([a-z_]\w*\.)+[A-Z]\w*$/;

export function isAvroBranch(key: string): boolean {
  return AVRO_PRIMITIVES.has(key) || key === 'array' || key === 'map' || AVRO_NAME.test(key);
}

/** Whether the text under this key is a number. */
export function holdsNumberAsText(key: string): boolean {
  return key === 'N' || MONGODB_NUMBERS.has(key) || PAIR_INTEGERS.has(key);
}

export function kindOfWrapper(key: string): WrapperKind | undefined {
  if (DYNAMODB_TYPES.has(key) || key === 'Item') return 'dynamodb';
  if (MONGODB_TYPES.has(key)) return 'mongodb';
  if (PAIR_TYPES.has(key)) return 'pairs';
  return isAvroBranch(key) ? 'avro' : undefined;
}

/** The wrappers that a path seems to spell out, as `Item.seats.N` and `event_params[].key` do. */
export function wrappersInPath(steps: readonly Step[]): WrapperKind[] {
  return steps.flatMap((step, index): WrapperKind[] => {
    if (typeof step !== 'object' || index === 0) return [];
    const isOfPair = steps[index - 1] === 'items' && /^(key|value)$/i.test(step.key);
    const kind = isOfPair ? 'pairs' : kindOfWrapper(step.key);
    return kind ? [kind] : [];
  });
}
