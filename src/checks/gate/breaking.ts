import type { Acknowledgement } from '../../core/format/gate.ts';
import { today } from '../../core/model/day.ts';
import { enclosingFieldPaths } from '../../core/model/field-path.ts';
import type { Finding } from '../../core/model/finding.ts';
import { keyOf, parseReference, withField } from '../../core/model/reference.ts';
import { capitalize, formatNumber, listOf, quote } from '../../core/model/text.ts';
import { Acknowledgements, type Break, breaksAmong } from '../diff/breaks.ts';
import type { FoundChange, Impacted } from '../diff/change.ts';
import { tierOf, tierRank } from '../diff/impact.ts';
import { nameOf } from '../diff/keys.ts';
import { sourceOfView } from '../diff/renames.ts';
import { ownersIn, phraseOf } from '../diff/report.ts';
import { HOW_TO_CHECK, uncheckedModels } from '../diff/unchecked.ts';
import { type ChangeSet, locationOf, locationOfChange, nounFor } from './change-set.ts';
import { HISTORY_RULES } from './rules.ts';

const MOST_NAMED = 5;
const MOST_OWNERS = 20;

/**
 * Reports breaking changes that were neither deprecated first nor acknowledged. Tiers, lineage and deprecations are
 * read from the base, so a change cannot pass by editing them.
 */
export function* breakingFindings(changeSet: ChangeSet): Generator<Finding> {
  const { comparison, changes } = changeSet;
  const { base, head } = comparison;
  const acknowledgements = new Acknowledgements(comparison);
  const breaks = breaksAmong(changes, comparison, acknowledgements);
  const unused = new Set(acknowledgements.added);
  const gone = new Set<string>();

  for (const [found, broken] of breaks) {
    const { subject, deprecation, acknowledged, impacted } = broken;
    const about = acknowledgements.about(subject);
    for (const entry of about) unused.delete(entry);
    // When an object is removed or renamed, the fields inside it are not reported again.
    const parents = subject.field ? enclosingFieldPaths(subject.field.name) : [];
    if (parents.some((path) => gone.has(withField(keyOf(subject.entity), path)))) continue;
    if (found.change === 'removed' || found.change === 'renamed') gone.add(nameOf(subject));
    if (acknowledged !== undefined || broken.cause) continue;

    const tiers = [tierOf(subject.entity, base), impacted[0]?.tier ?? undefined];
    const [tier] = tiers.sort((a, b) => tierRank(a) - tierRank(b));
    const at = { location: locationOfChange(found, comparison), tier };
    const problem = `${capitalize(nounFor(subject))}${tagOf(tierOf(subject.entity, base))} ${happened(found)}.${reach(broken)}`;
    if (!deprecation) {
      yield { ...at, rule: HISTORY_RULES.breakingChange, problem, fix: adviceOn(broken, about, changeSet) };
    } else if (deprecation.removal !== undefined && deprecation.removal > today()) {
      const fix = `Its deprecation gave readers until ${deprecation.removal}. Wait for that day, or tell them.`;
      yield { ...at, rule: HISTORY_RULES.earlyRemoval, problem, fix };
    }
  }

  for (const entry of unused) {
    yield {
      rule: HISTORY_RULES.unusedAcknowledgement,
      location: head.stored.config.locate(entry, 'ref'),
      problem: `Nothing in this change breaks ${quote(entry.ref)}, and an acknowledgement counts only in the change that adds it.`,
      fix: `Remove it, or correct it to a name that "fieldbook diff" lists as breaking.`,
    };
  }
}

/** Reports each changed model in which a break would go unnoticed, at the most critical tier that it feeds. */
export function* uncheckedFindings({ comparison }: ChangeSet): Generator<Finding> {
  for (const { dataset, path, tier, reason, impacted } of uncheckedModels(comparison)) {
    const [first] = impacted;
    const feeds = first && tierRank(first.tier) < tierRank(tier) ? first : undefined;
    const stake = feeds ? ` It feeds ${feeds.entity} (${feeds.tier}, owned by ${ownersIn(feeds.owners)}).` : '';
    yield {
      rule: HISTORY_RULES.notChecked,
      location: locationOf(comparison.head, { entity: dataset }, 'origin'),
      tier: feeds?.tier ?? tier ?? undefined,
      problem: `The model ${quote(dataset.id)}${tagOf(tier ?? undefined)} was not checked, as ${reason}${path ? ` (${path})` : ''}.${stake}`,
      fix: HOW_TO_CHECK,
    };
  }
}

function tagOf(tier: string | undefined): string {
  return tier ? ` (${tier})` : '';
}

function happened(found: FoundChange): string {
  if (found.change === 'renamed') return `is renamed to ${quote(String(found.after))}`;
  return `${found.change === 'changed' ? 'has its' : 'is'} ${phraseOf(found)}`;
}

function reach({ impacted, impactedCount }: Break): string {
  if (impactedCount === 0) return '';
  const label = ({ entity, tier, owners }: Impacted): string =>
    `${entity} (${tier ? `${tier}, ` : ''}owned by ${ownersIn(owners)})`;
  // Generated views come last, so that they do not push other teams' datasets out of a short list.
  const ordered = impacted.toSorted((a, b) => Number(a.generated) - Number(b.generated));
  // Each kind has its own share of the list, as a dashboard comes after all the datasets that lead to it.
  const byKind = Map.groupBy(ordered, ({ entity }) => parseReference(entity).kind);
  const chosen = new Set([...byKind.values()].flatMap((assets) => assets.slice(0, MOST_NAMED)));
  const named = ordered.filter((asset) => chosen.has(asset)).map(label);
  const left = impactedCount - named.length;
  const owners = [...new Set(ordered.flatMap((asset) => asset.owners))];
  if (left === 0) return ` That reaches ${listOf(named)}.`;
  const whose = owners.length > 0 ? ` Their owners are ${ownersIn(owners, MOST_OWNERS)}.` : '';
  return ` That reaches ${listOf([...named, `${formatNumber(left)} more`])}.${whose}`;
}

function adviceOn({ subject }: Break, earlier: readonly Acknowledgement[], { comparison, ref }: ChangeSet): string {
  const name = nameOf(subject).replace(/^dataset:/, '');
  const entry = `{ ref: ${JSON.stringify(name)}, reason: … }`;
  if (earlier.length > 0) {
    return `Its acknowledgement is already in ${ref}, so it was for an earlier change. Add one with a new reason: ${entry}`;
  }
  const acknowledge = `add this under "acknowledged" in catalog.yaml: ${entry}`;
  const now = comparison.follow(subject);
  if ((now.field ?? now.entity).deprecation) {
    return `A deprecation counts once it is in ${ref}, so merge that first, or ${acknowledge}`;
  }
  const what = sourceOfView(subject.entity, comparison.base) ? 'what it is made from' : 'it';
  return `Give ${what} a "deprecation" in an earlier change, or ${acknowledge}`;
}
