import type { FieldType } from '../../core/format/field.ts';
import { typeOfNative } from '../../core/model/native-type.ts';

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

/** The types that each class can stand for. The native type chooses, and the first is the default. */
const MEANINGS: ReadonlyMap<string, readonly FieldType[]> = new Map([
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
  const meanings = MEANINGS.get(typeClass ?? '');
  // Connectors give NullType for a type that they do not know.
  return !meanings || (native && meanings.includes(native)) ? native : meanings[0];
}
