import { formatFieldPath, parseFieldPath, type Step } from '../../../core/model/field-path.ts';
import type { Catalog } from '../../../core/resolve/catalog.ts';
import { sampleModes } from '../../../core/resolve/sample-modes.ts';
import { hasOnlyFieldWords } from '../../../lib/privacy/field-words.ts';
import { personalKindOfName } from '../../../lib/privacy/names.ts';
import { personalOverrides } from '../../../lib/privacy/overrides.ts';
import { AVRO_PRIMITIVES, isAvroBranch } from '../../../lib/records/json/wrappers.ts';
import { type FoundDataset, knownBuilds, knownPaths, mapRulesOf } from '../gather.ts';
import { buildsIn, isPlainSplit, oddWordsOf } from '../own-names.ts';
import { isHiddenKey, traitsOfKey } from '../profile/keys.ts';
import { foldMaps, looksLikeMap } from '../profile/maps.ts';
import type { ProfileNode } from '../profile/node.ts';
import type { SampledValue } from '../profile/sample.ts';
import { isShared, type Senders } from '../profile/senders.ts';
import { isFinalKind, namesSomebody } from '../subjects.ts';
import { listFields, screened } from '../summarise-field.ts';

// A partial shows at most what the shard would write into the catalog if its share were all the data. It shows less
// where the other shards' data could change that decision.

/** What a partial may show at one path. */
export interface Disclosure {
  showsValue(value: SampledValue): boolean;
  /** Whether it shows a number at an end of the range. */
  showsEnd(text: string): boolean;
  showsKey(key: string): boolean;
  below(step: Step): Disclosure;
}

/** Shows everything. It is for a share that the merge reads again, which never leaves memory. */
export const EVERYTHING: Disclosure = {
  showsValue: () => true,
  showsEnd: () => true,
  showsKey: () => true,
  below: () => EVERYTHING,
};

/** What the detectors and the catalog allow. It is all that is asked of a partial that is encrypted. */
export function disclosureOf(dataset: FoundDataset, catalog: Catalog): Disclosure {
  const folded = structuredClone(dataset.root);
  foldMaps(folded, mapRulesOf(dataset), couldBeMap);
  const stated = personalOverrides(catalog, dataset.id);
  const overrideAt = (path: string): boolean | undefined => stated(withoutBranches(path)) || stated(path);
  const modeAt = sampleModes(catalog, dataset.id, dataset.plan.samples);
  const fields = new Map(
    Array.from(listFields(folded), (field) => {
      const override = overrideAt(field.path);
      return [field.node, { ruling: override, ...screened(field, override, dataset.plan.settings.buildField) }];
    }),
  );

  const namedKeys = keysNamedFor(dataset, catalog);

  function at(node: ProfileNode | undefined, steps: readonly Step[], isInMap: boolean): Disclosure {
    const [field, path] = [node && fields.get(node), formatFieldPath(steps)];
    // What looks like a map in this shard may be an object in the whole data. Its key "phone" would then be a personal
    // field.
    const isNamedPersonal = isInMap && (field?.ruling ?? overrideAt(path) ?? personalKindOfName(steps) !== undefined);
    const isSampled = !isNamedPersonal && [path, withoutBranches(path)].every((one) => modeAt(one) !== 'none');
    const shows = (text: string): boolean => isSampled && field?.allows({ text }) === true;
    return {
      showsValue: ({ text }) => shows(text),
      showsEnd: shows,
      showsKey: (key) => namedKeys.has(key) || (!node?.values && !isHiddenKey(key)),
      below(step) {
        const child = typeof step === 'object' ? (node?.values ?? node?.keys?.get(step.key)) : node?.[step];
        return at(child, [...steps, step], isInMap || (typeof step === 'object' && node?.values !== undefined));
      },
    };
  }
  return at(folded, [], false);
}

/** A shard still has Avro's unions, which the catalog's names for its fields may leave out. */
function withoutBranches(path: string): string {
  const steps = parseFieldPath(path) ?? [];
  return formatFieldPath(
    steps.filter((step, index) => index === 0 || typeof step !== 'object' || !isAvroBranch(step.key)),
  );
}

/** These keys are always shown. The settings or the catalog have them anyway, and the merge must match them. */
function keysNamedFor({ id, plan }: FoundDataset, catalog: Catalog): Set<string> {
  const { expand, mapRules, samples, subjectField = [] } = plan;
  const known = samples === 'all' ? [] : Array.from(knownPaths(catalog, id), (path) => parseFieldPath(path) ?? []);
  const steps = [...expand, ...mapRules.maps, ...mapRules.objects, ...known].flat();
  return new Set([...subjectField, ...steps.flatMap((step) => (typeof step === 'object' ? step.key : []))]);
}

/**
 * Whether no other shard could show that fewer than five sent it. Another may find that five devices are one user's, or
 * that what recurs here is one of thousands of values, so only the ids of users settle it.
 */
function isSurelyShared(senders: Senders): boolean {
  return isFinalKind(senders.kind) && isShared(senders, senders.kind);
}

/** What a partial that is not encrypted may show: of what `disclosureOf` allows, only what is surely nobody's own. */
export function openDisclosureOf(dataset: FoundDataset, catalog: Catalog): Disclosure {
  const { id, root, plan } = dataset;
  const modeAt = sampleModes(catalog, id, plan.samples);
  const namedKeys = keysNamedFor(dataset, catalog);

  function at(node: ProfileNode | undefined, steps: readonly Step[], allowed: Disclosure): Disclosure {
    const mode = modeAt(formatFieldPath(steps));
    const below = (step: Step): Disclosure =>
      at(typeof step === 'object' ? node?.keys?.get(step.key) : node?.[step], [...steps, step], allowed.below(step));
    if (mode === 'all') return { ...allowed, below };
    const keepsValues = !namesSomebody(steps);
    function isSchema(key: string): boolean {
      if (namedKeys.has(key) || AVRO_PRIMITIVES.has(key) || hasOnlyFieldWords(key)) return true;
      const child = node?.keys?.get(key) as ProfileNode;
      return !traitsOfKey(key).isNameShaped && (child.isColumn || isSurelyShared(child.senders));
    }
    return {
      showsValue: (value) => keepsValues && isSurelyShared(value.senders) && allowed.showsValue(value),
      showsEnd: () => false,
      showsKey: (key) => allowed.showsKey(key) && isSchema(key),
      below,
    };
  }
  return at(root, [], disclosureOf(dataset, catalog));
}

/** Whether the name of a dataset, or one of its builds, may be somebody's own. */
export function hasOwnNames(dataset: FoundDataset, catalog: Catalog): boolean {
  const { id, name, root, plan } = dataset;
  if (plan.samples === 'all') return false;
  const knownWords = new Set(knownBuilds(dataset).flatMap(oddWordsOf));
  const isNameSafe = isPlainSplit(name, plan, true) || catalog.get('dataset', id) || isSurelyShared(root.senders);
  return !isNameSafe || [...buildsIn(root)].flatMap(oddWordsOf).some((word) => !knownWords.has(word));
}

/** A looser `looksLikeMap` for shards. One id key is enough, because the other shards are likely to have more. */
function couldBeMap(keys: ReadonlyMap<string, ProfileNode>, objects: number, isRecord: boolean): boolean {
  const isLoneId = ([key, { isColumn }]: [string, ProfileNode]): boolean => {
    const { isId = false, isSmallNumber } = traitsOfKey(key);
    return isId && !isSmallNumber && !isColumn;
  };
  return looksLikeMap(keys, objects, isRecord) || keys.entries().every(isLoneId);
}
