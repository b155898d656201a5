import type { FieldType } from '../../format/field.ts';
import type { CalculatedField } from '../../format/view.ts';
import { parseExpression } from '../../model/expression.ts';
import { type Calculation, columnsIn, ExpressionError } from '../../model/expression-tree.ts';
import { canonicalFieldPath, enclosingFieldPaths, parseFieldPath } from '../../model/field-path.ts';
import { commonType } from '../../model/field-types.ts';
import { compareVersions } from '../../model/version.ts';
import type { Dataset, Field } from '../entity.ts';
import type { FriendlyNames } from './friendly-names.ts';
import { type Classified, roleOf } from './roles.ts';
import { readableTypes } from './value-type.ts';

export interface ViewColumn extends Classified {
  readonly name: string;
  readonly type: FieldType;
  readonly description: string;
  /** The raw fields behind a friendly name, those of the latest builds first. */
  readonly sources: readonly Field[];
  readonly expression?: Calculation;
  /** The paths of the personal fields that it would show. */
  readonly personal: readonly string[];
  readonly isExposed: boolean;
}

/**
 * The columns of a dataset's generated view. Every SQL target is generated from this, so all withhold the same columns.
 */
export interface View {
  readonly columns: readonly ViewColumn[];
  /** Columns that are left out because they are personal. */
  readonly withheld: readonly ViewColumn[];
  /** The names of the columns that are left out because they would show the wrappers inside an object. */
  readonly wrapped: readonly string[];
  /** The names of the columns that are left out because they need a partition field, which the raw JSON lacks. */
  readonly partitioned: readonly string[];
  /** The names of the columns that have no description. */
  readonly undescribed: readonly string[];
  readonly faults: readonly { readonly calculated: CalculatedField; readonly error: ExpressionError }[];
}

const TIME_PART: Classified = { role: 'dimension', roleReason: 'it is a part of a time' };

export function isInsideMap(path: string): boolean {
  return parseFieldPath(path)?.includes('values') ?? false;
}

/** For an array whose items are wrapped, the field of those items, from which a view builds it anew. */
export function wrappedItemsOf(array: Field, dataset: Pick<Dataset, 'fields'>): Field | undefined {
  const items = array.type === 'array' ? dataset.fields.find(({ name }) => name === `${array.name}[]`) : undefined;
  return items && (items.wrappers || array.wrappers?.includes('NS') || wrappedItemsOf(items, dataset))
    ? items
    : undefined;
}

/** Whether a field's raw value has wrappers inside it that a view cannot take off. */
function holdsWrappers(field: Field, dataset: Dataset): boolean {
  const items = wrappedItemsOf(field, dataset);
  if (items) return holdsWrappers(items, dataset);
  return (
    field.pairs !== undefined ||
    dataset.fields.some(
      ({ name, wrappers, pairs }) => (wrappers ?? pairs) && enclosingFieldPaths(name).includes(field.name),
    )
  );
}

/** Whether the field at `path` comes from a partition of the files, and so is not in the raw JSON. */
export function isPartitionField(path: string | undefined, { fields }: Pick<Dataset, 'fields'>): boolean {
  return path !== undefined && fields.some(({ name, partition }) => partition && name === canonicalFieldPath(path));
}

export function viewOf(dataset: Dataset, names: FriendlyNames): View | undefined {
  const mapped = dataset.fields.filter((field) => field.friendly !== undefined && !isInsideMap(field.name));
  if (mapped.length === 0 && !dataset.calculated?.length) return undefined;
  const { friendly = [], wrapped = [] } = Object.groupBy(
    Array.from(
      Map.groupBy(mapped, (field) => field.friendly ?? ''),
      ([name, fields]) => friendlyColumn(name, fields, dataset, names),
    ),
    ({ sources }) => (sources.some((source) => holdsWrappers(source, dataset)) ? 'wrapped' : 'friendly'),
  );

  const [all, faults]: [ViewColumn[], View['faults'][number][]] = [[...friendly], []];
  for (const calculated of dataset.calculated ?? []) {
    try {
      if (calculated.name === '' || all.some(({ name }) => name.toLowerCase() === calculated.name.toLowerCase())) {
        throw new ExpressionError('Its name is empty or taken.', 'Give it another.');
      }
      all.push(calculatedColumn(calculated, friendly));
    } catch (error) {
      if (!(error instanceof ExpressionError)) throw error;
      faults.push({ calculated, error });
    }
  }
  const { columns = [], partitioned = [] } = Object.groupBy(
    all.filter(({ isExposed }) => isExposed),
    ({ sources }) => (sources.some(({ partition }) => partition) ? 'partitioned' : 'columns'),
  );
  return {
    columns,
    withheld: all.filter(({ isExposed }) => !isExposed),
    wrapped: wrapped.map(({ name }) => name),
    partitioned: partitioned.map(({ name }) => name),
    undescribed: columns.filter(({ description }) => description.trim() === '').map(({ name }) => name),
    faults,
  };
}

function friendlyColumn(name: string, fields: readonly Field[], dataset: Dataset, names: FriendlyNames): ViewColumn {
  const sources = fields.toSorted(
    (a, b) =>
      compareVersions(b.builds?.min ?? '', a.builds?.min ?? '') ||
      compareVersions(b.builds?.max ?? '', a.builds?.max ?? '') ||
      Number(!!a.deprecation) - Number(!!b.deprecation),
  );
  const common = names.specOf(name);
  const isInArray = sources.some((source) => parseFieldPath(source.name)?.includes('items'));
  // Fields of mixed type decide the column's type only when no other field has a known type.
  const unmixedTypes = sources.filter((source) => source.type !== 'mixed').flatMap(readableTypes);
  const found = commonType(
    unmixedTypes.length > 0 ? unmixedTypes : sources.flatMap((source) => readableTypes(source).slice(0, 1)),
  ).type;
  const fallback = sources.some((source) => source.type === 'mixed') ? 'mixed' : 'string';

  const personalFields = sources.flatMap((source) =>
    dataset.fields
      .filter(
        (field) =>
          (field === source ||
            (field.name.startsWith(source.name) && enclosingFieldPaths(field.name).includes(source.name))) &&
          (field.personal || field.name.includes('<hidden key ')),
      )
      .map((field) => ({ path: field.name, isAllowed: source.exposePersonal ?? field.exposePersonal })),
  );
  const { role, roleReason } = isInArray
    ? {}
    : (sources.find((source) => fields.length > 1 && source.role !== 'measure' && source.role) ?? sources[0] ?? {});
  return {
    name,
    type: isInArray ? 'array' : (common?.type ?? (found === 'null' ? fallback : found)),
    description: common?.description || sources.find((source) => source.description)?.description || '',
    role,
    roleReason,
    sources,
    personal: personalFields.map(({ path }) => path),
    isExposed: personalFields.every(({ isAllowed }) => isAllowed),
  };
}

function calculatedColumn(
  { name, sql, description = '', role, exposePersonal }: CalculatedField,
  friendly: readonly ViewColumn[],
): ViewColumn {
  const expression = parseExpression(sql, new Map(friendly.map((column) => [column.name, column.type])));
  const inputs = friendly.filter((column) => columnsIn(expression).includes(column.name));
  const type = expression.type === 'null' ? 'string' : expression.type;
  return {
    name,
    type,
    description,
    ...(role === undefined && /^\s*EXTRACT\s*\([^()]*\)\s*$/i.test(sql)
      ? TIME_PART
      : roleOf({ name, type, personal: false, values: {} }, role)),
    sources: inputs.flatMap(({ sources }) => sources),
    expression,
    personal: inputs.flatMap(({ personal }) => personal),
    isExposed: inputs.every(({ isExposed, personal }) => personal.length === 0 || (exposePersonal ?? isExposed)),
  };
}
