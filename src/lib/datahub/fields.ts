import type { FieldType } from '../../core/format/field.ts';
import { formatFieldPath, parseFieldPath, type Step } from '../../core/model/field-path.ts';
import { typeOfNative } from '../../core/model/field-types.ts';

export const V2 = '[version=2.0]';

const TOKEN = /\[(\w+)=([^\]]*)\](?=\.|$)|[^.]+/g;
/** The path segment for an array's items or a map's values, which have no name in DataHub. */
const ELEMENT = '*';

/**
 * Converts a DataHub field path to a Fieldbook one. A v1 path does not mark arrays, so `typeOf` gives the type of each
 * parent field: `items.sku` becomes `items[].sku` when `items` is an array.
 */
export function readFieldPath(
  fieldPath: string,
  typeOf: (path: string) => FieldType | undefined = () => undefined,
): string {
  return formatFieldPath(fieldPath.startsWith(V2) ? v2Steps(fieldPath) : v1Steps(fieldPath, typeOf));
}

/**
 * Converts a v2 path to v1: `[version=2.0].[type=struct].a.[type=string].b` becomes `a.b`. Lineage and edits often use
 * the v1 path even when the schema is v2.
 */
export function v1Of(fieldPath: string): string {
  if (!fieldPath.startsWith(V2)) return fieldPath;
  return Array.from(fieldPath.matchAll(TOKEN), ([text, key]) => (key === undefined ? [text] : []))
    .flat()
    .join('.');
}

function v2Steps(fieldPath: string): Step[] {
  const steps: Step[] = [];
  // The types of a field come before its name, and say how to step into it.
  let [inward, next]: [Step[], Step[]] = [[], []];
  for (const [text, key, value] of fieldPath.matchAll(TOKEN)) {
    if (key === 'type' && (value === 'array' || value === 'map')) next.push(value === 'array' ? 'items' : 'values');
    if (key !== undefined) continue;
    steps.push(...inward, ...(text === ELEMENT && inward.length > 0 ? [] : [{ key: text }]));
    [inward, next] = [next, []];
  }
  // A topic's key or value may be a bare scalar.
  return steps.length > 0 ? steps : [{ key: fieldPath.includes('[key=True]') ? 'key' : 'value' }];
}

function v1Steps(fieldPath: string, typeOf: (path: string) => FieldType | undefined): Step[] {
  const names = fieldPath.split('.');
  if (names.includes('')) return [{ key: fieldPath }];
  const steps: Step[] = [];
  for (const name of names) {
    if (steps.length > 0 && typeOf(formatFieldPath(steps)) === 'array') steps.push('items');
    const [, key = name, brackets = ''] = /^([^[]+)((?:\[\])+)$/.exec(name) ?? [];
    steps.push({ key }, ...Array<Step>(brackets.length / 2).fill('items'));
  }
  return steps;
}

interface Typed {
  readonly name: string;
  readonly type: FieldType | null;
}

/** The DataHub path of each field of a dataset. Paths are v1 unless one of them goes through an array or a map. */
export function writeFieldPaths(fields: readonly Typed[]): Map<string, string> {
  const parsed = fields.map((field) => ({ ...field, steps: parseFieldPath(field.name) ?? [{ key: field.name }] }));
  if (parsed.every(({ steps }) => steps.every((step) => typeof step === 'object')))
    return new Map(parsed.map(({ name, steps }) => [name, steps.map(nameOf).join('.')]));

  // DataHub nests a field under the field whose path is a prefix of its own. A parent's path must therefore have the
  // same type tokens as it has within its children's paths.
  const parentTypes = new Map<string, string>();
  const prefixes = parsed.map(({ steps }) => {
    const levels = levelsOf(steps);
    const parents = levels.at(-1)?.inward.length ? levels : levels.slice(0, -1);
    const tokens = parents.map(({ path, name, inward }) => {
      const types = [...inward.map((step) => (step === 'items' ? 'array' : 'map')), 'struct'];
      const spelled = types.map((type) => `[type=${type}]`).join('.');
      if (!parentTypes.has(path)) parentTypes.set(path, spelled);
      return `${spelled}.${name}`;
    });
    return [V2, ...tokens].join('.');
  });
  return new Map(
    parsed.map(({ name, type, steps }, index) => {
      const types = parentTypes.get(name) ?? `[type=${type === 'object' ? 'struct' : (type ?? 'null')}]`;
      return [name, `${prefixes[index]}.${types}.${nameOf(steps.at(-1) ?? 'items')}`];
    }),
  );
}

/** Each key of a path, with the steps into arrays and maps that follow it. */
function levelsOf(steps: readonly Step[]): { path: string; name: string; inward: Step[] }[] {
  const levels: ReturnType<typeof levelsOf> = [];
  for (const [index, step] of steps.entries()) {
    if (typeof step === 'object')
      levels.push({ path: formatFieldPath(steps.slice(0, index + 1)), name: nameOf(step), inward: [] });
    else if (index === 0) levels.push({ path: '', name: ELEMENT, inward: [step] });
    else levels.at(-1)?.inward.push(step);
  }
  return levels;
}

// DataHub's paths have no quoting, so special characters are percent-escaped: the key `a.b` becomes `a%2Eb`.
function nameOf(step: Step): string {
  if (typeof step !== 'object') return ELEMENT;
  return (
    step.key.replace(/[.[]|^\*$|%(?=[0-9A-F]{2})/g, (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`) ||
    '%00'
  );
}

export const TYPE_CLASSES: Readonly<Record<FieldType, string>> = {
  string: 'StringType',
  integer: 'NumberType',
  number: 'NumberType',
  boolean: 'BooleanType',
  timestamp: 'TimeType',
  date: 'DateType',
  object: 'RecordType',
  array: 'ArrayType',
  map: 'MapType',
  mixed: 'UnionType',
  null: 'NullType',
};

/** The field types that each DataHub type class can mean. The native type picks one, and the first is the default. */
const FIELD_TYPES_BY_CLASS: ReadonlyMap<string, readonly FieldType[]> = new Map([
  ['StringType', ['string']],
  ['BytesType', ['string']],
  ['FixedType', ['string']],
  ['EnumType', ['string']],
  ['NumberType', ['number', 'integer']],
  ['BooleanType', ['boolean']],
  ['TimeType', ['timestamp', 'date']],
  ['DateType', ['date', 'timestamp']],
  ['RecordType', ['object', 'mixed']],
  ['ArrayType', ['array']],
  ['MapType', ['map']],
  ['UnionType', ['mixed']],
]);

export function fieldTypeOf(typeClass: string | undefined, nativeType = ''): FieldType | undefined {
  const native = typeOfNative(nativeType);
  const candidates = FIELD_TYPES_BY_CLASS.get(typeClass ?? '');
  // Connectors give NullType for a type that they do not know.
  return !candidates || (native && candidates.includes(native)) ? native : candidates[0];
}
