import { readFileSync } from 'node:fs';
import { isBuiltInOwnerType } from '../../src/core/format/common.ts';
import { documentsOf, FROZEN, frozenCatalog, mapValues } from './frozen.ts';
import { catalogOf } from './project.ts';

/** Markup, quotes, comment ends, template braces, a formula, other scripts and right-to-left text. */
export const AWKWARD = `</title></script><img src=x onerror=alert(1)> '); alert(2) --""" */ \\ $$ {{ alert(3) }} \${alert(4)} {% x %} =1+1 @all ]]> 漢字 שלום عربي 😀`;

// Text that the catalog looks things up by, or parses.
const STRUCTURAL = new Set(
  'id logo path dataset field otherField draft file answers ref friendly rawNames buildField time sortId min max builds absentBuilds typeBuilds splitBy records expand mapFields objectFields encoding delimiter columns filter allowedValues tool qualifiedName'.split(
    ' ',
  ),
);

function isFreeText(value, { pattern, format, refersTo, enum: choices, const: constant }, key, holder) {
  const isName = key === 'name' && !holder.properties.urn;
  const isParsed =
    (key === 'sql' && holder.properties.role) ||
    (key === 'values' && !holder.properties.name) ||
    (key === 'type' && isBuiltInOwnerType(value)) ||
    key === 'value' ||
    value === '30' ||
    value === '7';
  return (
    typeof value === 'string' &&
    !(pattern || format || refersTo || choices || constant || isName || isParsed || STRUCTURAL.has(key))
  );
}

/** The frozen catalogs, which have every kind, with awkward text added to each free string and to a field's name. */
export function awkwardCatalog() {
  const files = { 'logo.svg': readFileSync(`${FROZEN}/format-1/catalog/logo.svg`) };
  // Where both have a file, that of format 1 is kept.
  const documents = ['consumers', 'format-1'].flatMap((name) => documentsOf(frozenCatalog(name)));
  for (const [name, { source, data }] of documents) {
    const changed = mapValues(name, data, (value, ...where) =>
      isFreeText(value, ...where) ? `${value} ${AWKWARD}` : value,
    );
    if (changed.customProperties) changed.customProperties[AWKWARD] = AWKWARD;
    if (changed.raw) {
      changed.raw = data.raw;
      changed.fields.push({
        name: JSON.stringify(AWKWARD),
        type: 'string',
        description: AWKWARD,
        friendly: AWKWARD,
        values: { [AWKWARD]: AWKWARD },
      });
    }
    files[source.file.replace(/\.md$/, '.yaml')] = JSON.stringify(changed);
  }
  return catalogOf({ ...files, 'datasets/everything.md': `# ${AWKWARD}\n\n${AWKWARD}\n` });
}
