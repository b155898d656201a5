import { formatFieldPath, type Step } from '../../../core/model/field-path.ts';
import type { Catalog } from '../../../core/resolve/catalog.ts';
import { personalKindOfName } from '../../../lib/privacy/names.ts';
import { personalOverrides } from '../../../lib/privacy/overrides.ts';
import { type FoundDataset, mapRulesOf } from '../gather.ts';
import { isHiddenKey, traitsOfKey } from '../profile/keys.ts';
import { foldMaps, looksLikeMap } from '../profile/maps.ts';
import type { ProfileNode } from '../profile/node.ts';
import { listFields, screened } from '../summarise-field.ts';

// A partial shows at most what the shard would write into the catalog if its share were all the data. It shows less
// where the other shards' data could change that decision.

/** What a partial may show at one path. */
export interface Disclosure {
  showsValue(text: string): boolean;
  showsKey(key: string): boolean;
  below(step: Step): Disclosure;
}

/** Shows everything. It is for a share that the merge reads again, which never leaves memory. */
export const EVERYTHING: Disclosure = { showsValue: () => true, showsKey: () => true, below: () => EVERYTHING };

export function disclosureOf(dataset: FoundDataset, catalog: Catalog): Disclosure {
  const folded = structuredClone(dataset.root);
  foldMaps(folded, mapRulesOf(dataset), couldBeMap);
  const overrideAt = personalOverrides(catalog, dataset.id);
  const fields = new Map(
    Array.from(listFields(folded), (field) => {
      const override = overrideAt(field.path);
      return [field.node, { ruling: override, ...screened(field, override, dataset.plan.settings.buildField) }];
    }),
  );

  // The keys that the settings name are always shown. They are in the partial anyway, and the merge must match them.
  const { expand, mapRules } = dataset.plan;
  const named = [...expand, ...mapRules.maps, ...mapRules.objects].flat().filter((step) => typeof step === 'object');
  const namedKeys = new Set(named.map(({ key }) => key));

  function at(node: ProfileNode | undefined, steps: readonly Step[], isInMap: boolean): Disclosure {
    const field = node && fields.get(node);
    // What looks like a map in this shard may be an object in the whole data. Its key "phone" would then be a personal
    // field.
    const isNamedPersonal =
      isInMap && (field?.ruling ?? overrideAt(formatFieldPath(steps)) ?? personalKindOfName(steps) !== undefined);
    return {
      showsValue: (text) => !isNamedPersonal && field?.allows({ text }) === true,
      showsKey: (key) => namedKeys.has(key) || (!node?.values && !isHiddenKey(key)),
      below(step) {
        const child = typeof step === 'object' ? (node?.values ?? node?.keys?.get(step.key)) : node?.[step];
        return at(child, [...steps, step], isInMap || (typeof step === 'object' && node?.values !== undefined));
      },
    };
  }
  return at(folded, [], false);
}

/** A looser `looksLikeMap` for shards. One id key is enough, because the other shards are likely to have more. */
function couldBeMap(keys: ReadonlyMap<string, ProfileNode>, objects: number, isRecord: boolean): boolean {
  const isLoneId = ([key, { isColumn }]: [string, ProfileNode]): boolean => {
    const { isId = false, isSmallNumber } = traitsOfKey(key);
    return isId && !isSmallNumber && !isColumn;
  };
  return looksLikeMap(keys, objects, isRecord) || keys.entries().every(isLoneId);
}
