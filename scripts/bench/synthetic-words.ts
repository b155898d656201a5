import type { FieldType } from '../../src/core/format/field.ts';
import { capitalize } from '../../src/core/model/text.ts';
import { seededRandom } from './measure.ts';

const list = (words: string): string[] => words.trim().split(/\s+/);

export const AREAS = list(`finance sales marketing growth support logistics payments risk product platform identity
  catalog pricing partners people legal security mobile research retail`);

export const SUBJECTS = list(`customer order account user payment product session invoice event item subscription
  campaign device store shipment refund plan ticket supplier employee contract basket coupon warehouse carrier lead
  opportunity page message review listing merchant payout dispute ledger budget forecast experiment variant feature
  license seat workspace project task comment attachment notification survey response agent queue call meeting quote
  territory partner referral reward voucher wallet card transfer loan claim policy asset vehicle driver route trip stop
  parcel pallet batch recipe ingredient menu booking room guest venue course lesson student teacher exam certificate
  playlist track album artist episode advert impression click keyword audience segment cohort journey consent incident
  alert deployment release cluster tenant credential audit vendor purchase receipt expense payroll applicant interview`);

const SYSTEMS = list(`shop billing crm helpdesk erp web ios android mailer ads checkout search fleet depot till portal
  gateway scheduler directory telemetry treasury recruiting academy studio marketplace`);
const LAYERS = list('stg raw fct dim int rpt agg snap');
const GRAINS = list('daily history summary monthly latest weekly hourly detail archive changes totals funnel');
const QUALIFIERS = list(`first last total current previous net gross original primary billing shipping expected actual
  average maximum minimum pending approved cancelled failed active external internal local default parent annual
  lifetime estimated adjusted preferred verified overdue recurring manual`);

const ATTRIBUTES = Object.entries({
  string: `id name status type code key category source currency country region channel label reason description url
    city language version method group tier locale owner title reference format stage priority colour brand postcode`,
  integer: 'count number quantity rank days attempts position age size seconds sequence level',
  number: 'amount price cost rate score value tax discount balance margin weight share revenue fee distance',
  boolean: 'enabled deleted flag eligible visible locked',
  timestamp: 'created_at updated_at started_at ended_at closed_at synced_at expires_at',
  date: 'date month due_date week',
}).map(([type, names]) => [type as FieldType, list(names)] as const);

const VERBS = list(`created updated recorded confirmed imported approved settled closed assigned reviewed submitted
  cancelled renewed delivered scheduled merged archived charged matched published rejected measured escalated reconciled
  dispatched activated suspended migrated validated exported calculated received requested signed`);
const REMARKS = [
  'Null until then',
  'Rounded to two decimal places',
  'Always in UTC',
  'Test traffic is left out',
  'Can change after a late correction',
  'Filled in by a nightly job',
  'Older rows hold a placeholder',
  'Entered by hand, so spelling varies',
  'Converted at the closing exchange rate',
  'Not unique across regions',
];
const SYLLABLES = list('ba cor del en fi gal hu ist jo ka lum mer no os pra qui ros sil tan ul ven wy xa yor zen');

/** Names and prose like a warehouse's: a few words are everywhere, and thousands are rare. The same in every run. */
export class Wording {
  readonly random = seededRandom();

  pick<T>(items: readonly T[]): T {
    return items[this.random(items.length)] as T;
  }

  /** Picks an item at random, favouring the start of the list. */
  common<T>(items: readonly T[]): T {
    return items[this.random(this.random(items.length) + 1)] as T;
  }

  /** One of 15,625 made-up words, standing for a company's own jargon. */
  jargon(): string {
    return this.common(SYLLABLES) + this.pick(SYLLABLES) + this.pick(SYLLABLES);
  }

  oneIn(times: number): boolean {
    return this.random(times) === 0;
  }

  datasetName(subject: string): string {
    const system = this.oneIn(8) ? this.jargon() : this.common(SYSTEMS);
    const detail = this.oneIn(2) ? [] : [this.pick(SUBJECTS)];
    const grain = this.oneIn(2) ? [] : [this.common(GRAINS)];
    return [this.common(LAYERS), system, subject, ...detail, ...grain].join('_');
  }

  datasetDescription(subject: string): string {
    const row = `One row for each ${subject} that was ${this.common(VERBS)} in ${this.common(SYSTEMS)}`;
    return `${row}, with its ${this.common(QUALIFIERS)} ${this.pick(SUBJECTS)}. ${this.#remark()}`.trim();
  }

  field(subject: string): { name: string; type: FieldType; description: string } {
    const [type, attributes] = this.common(ATTRIBUTES);
    const about = this.oneIn(40) ? this.jargon() : this.oneIn(2) ? subject : this.common(SUBJECTS);
    const qualifier = this.oneIn(4) ? [this.common(QUALIFIERS)] : [];
    const attribute = this.common(attributes);
    const what = [...qualifier, attribute.replace('_at', ' time').replace('_', ' ')].join(' ');
    const when = `${this.pick(['when', 'after', 'before'])} the ${this.common(SUBJECTS)} was ${this.common(VERBS)}`;
    return {
      name: [...qualifier, ...(this.oneIn(4) ? [] : [about]), attribute].join('_'),
      type,
      description: `${capitalize(what)} of the ${about} ${when}. ${this.#remark()}`.trim(),
    };
  }

  // One description in ten has Markdown in it, and so goes through the parser.
  #remark(): string {
    if (this.oneIn(10)) return `Comes from \`${this.jargon()}\`.`;
    return this.oneIn(4) ? `${this.pick(REMARKS)}.` : '';
  }
}
