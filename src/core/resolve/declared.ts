import type { JoinKey } from '../format/usage.ts';
import { parseReference } from '../model/reference.ts';
import type { Catalog } from './catalog.ts';
import type { Dataset } from './entity.ts';
import { flipped, type Join } from './join.ts';

/** The joins that fields' `references` declare, from both sides, by the id of the dataset. */
export function declaredJoins(catalog: Catalog): Map<string, Join[]> {
  const joins = new Map<string, Join[]>();
  const add = ({ id }: Dataset, join: Join): void => {
    const known = joins.get(id);
    if (known) known.push(join);
    else joins.set(id, [join]);
  };
  for (const dataset of catalog.all('dataset')) {
    const references = dataset.fields.flatMap(({ name, references: target }) =>
      target === undefined ? [] : { field: name, target: parseReference(target) },
    );
    for (const [id, group] of Map.groupBy(references, ({ target }) => target.name)) {
      const other = catalog.get('dataset', id) as Dataset;
      const pairs = group.map(({ field, target }) => ({ field, otherField: target.field ?? '' }));
      for (const keys of foreignKeysAmong(pairs, other)) {
        add(dataset, { other, keys, declaredOn: 'this' });
        if (other !== dataset) add(other, { other: dataset, keys: flipped(keys), declaredOn: 'other' });
      }
    }
  }
  return joins;
}

/** References that cover a primary key of several fields are one foreign key. Any other, such as buyer and seller, is its own. */
function foreignKeysAmong(pairs: readonly JoinKey[], target: Dataset): JoinKey[][] {
  const primary = pairs.length > 1 ? target.fields.filter(({ primaryKey }) => primaryKey).map(({ name }) => name) : [];
  const parts = pairs.filter(({ otherField }) => primary.includes(otherField));
  const isComposite =
    primary.length > 1 &&
    parts.length === primary.length &&
    new Set(parts.map(({ otherField }) => otherField)).size === parts.length;
  const singles = pairs.filter((pair) => !(isComposite && parts.includes(pair))).map((pair) => [pair]);
  return isComposite ? [parts, ...singles] : singles;
}
