import { ASSET_KINDS, KIND_INFO, type Kind } from '../../core/model/kinds.ts';
import { capitalize, formatNumber } from '../../core/model/text.ts';
import type { Entity } from '../../core/resolve/entity.ts';
import { plainText } from '../../lib/markdown/render.ts';
import { byImportance, importance, queriesOf } from '../../lib/sitemap/importance.ts';
import { API_INDEX, apiRoute } from './api.ts';
import type { Site } from './site.ts';

const LISTED_KINDS: readonly Kind[] = [...ASSET_KINDS, 'glossaryTerm', 'domain', 'team'];
// The file is meant to fit a model's context, and the index has the rest.
const MOST_OF_A_KIND = 200;

/** The site's table of contents for language models, in the llms.txt format. */
export function llmsText(site: Site): string {
  const { catalog, base } = site;
  const sections = LISTED_KINDS.filter((kind) => catalog.all(kind).length > 0).map((kind) => {
    const entities = byImportance(catalog.all(kind)).sort(
      (a, b) => importance(a) - importance(b) || queriesOf(b) - queriesOf(a),
    );
    const lines = entities.slice(0, MOST_OF_A_KIND).map((entity) => {
      const about = [entity.deprecation && 'Deprecated.', site.summary(entity)].filter(Boolean).join(' ');
      return `- [${asText(titleOf(entity))}](${base}${apiRoute(entity)})${about && `: ${asText(about)}`}`;
    });
    if (entities.length > lines.length)
      lines.push(`- [${formatNumber(entities.length - lines.length)} more](${base}${API_INDEX})`);
    return `## ${capitalize(KIND_INFO[kind].plural)}\n\n${lines.join('\n')}`;
  });
  return `${[
    `# ${asText(site.title)}`,
    `> ${asText(plainText(catalog.config.description ?? '')) || 'A data catalog.'}`,
    'Each link gives JSON with the description, owners and relationships of one entity, with a dataset’s fields or a metric’s calculation.',
    `## Index\n\n- [Every entity](${base}${API_INDEX}): kind, id, URN and name, with the address of its JSON`,
    ...sections,
  ].join('\n\n')}\n`;
}

/** Adds a table's full name, which a model needs to write SQL and to tell apart two tables of the same name. */
function titleOf(entity: Entity): string {
  const fullName = entity.kind === 'dataset' ? entity.qualifiedName : undefined;
  return fullName && fullName !== entity.name ? `${entity.name} (${fullName})` : entity.name;
}

function asText(text: string): string {
  return text
    .replace(/\s+/g, ' ')
    .replace(/[\\[\]<>`]/g, '\\$&')
    .trim();
}
