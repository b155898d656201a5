import type { DatasetSpec } from '../../core/format/assets.ts';
import { TIERS } from '../../core/format/common.ts';
import { didYouMean } from '../../core/model/suggest.ts';
import { listOf, quote } from '../../core/model/text.ts';
import { unlessEmpty } from '../../core/model/unless-empty.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { oneOf } from '../../core/resolve/directory.ts';
import { tagsNamed, tagText } from './doc-tags.ts';
import { EVENT_RULES, EventProblem, positionOf } from './problems.ts';
import ts from './typescript.cjs';

/** A type whose doc comment has `@event`. */
export interface EventType {
  readonly name: string;
  readonly node: ts.InterfaceDeclaration | ts.TypeAliasDeclaration;
}

export function eventTypesIn(file: ts.SourceFile): EventType[] {
  const events: EventType[] = [];
  const visit = (node: ts.Node): void => {
    if (ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node)) {
      const [tag] = tagsNamed(node, 'event');
      if (tag) events.push({ name: tagText(tag) || node.name.text, node });
    } else if (ts.isSourceFile(node) || ts.isModuleDeclaration(node) || ts.isModuleBlock(node))
      node.forEachChild(visit);
  };
  visit(file);
  return events;
}

/** The name that other files import the type by, if they can. */
export function exportedName({ node }: EventType, checker: ts.TypeChecker): string | undefined {
  const module = checker.getSymbolAtLocation(node.getSourceFile());
  const isOurs = (symbol: ts.Symbol): boolean | undefined =>
    (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol).declarations?.includes(node);
  return module && checker.getExportsOfModule(module).find(isOurs)?.name;
}

/** What the tags of an event's doc comment say. Names are checked here, where the line that has them is known. */
export function metadataOf({ node, name }: EventType, catalog: Catalog): DatasetSpec {
  const refuse = (tag: ts.Node, problem: string, fix: string): never => {
    throw new EventProblem(EVENT_RULES.badTag, positionOf(tag), problem, fix);
  };
  if (name.includes('\n')) refuse(node, 'The name after @event spans lines.', 'Put the description above the tags.');

  const references = (tagName: string, ...kinds: ('team' | 'person' | 'domain' | 'tag')[]): string[] =>
    tagsNamed(node, tagName).flatMap((tag) =>
      tagText(tag)
        .split(',')
        .map((text) => {
          const id = text.trim();
          if (catalog.locate(id, oneOf(...kinds))) return id;
          const known = kinds.flatMap((kind) => catalog.all(kind).map((entity) => entity.id));
          const fix = didYouMean(id, known) ?? `Add it to the catalog's ${kinds[0]}s/ folder.`;
          return refuse(tag, `No ${listOf(kinds, 'or')} is called ${quote(id)}.`, fix);
        }),
    );
  const [tierTag] = tagsNamed(node, 'tier');
  const [platform] = tagsNamed(node, 'platform').map(tagText);
  const [deprecated] = tagsNamed(node, 'deprecated').map(tagText);
  const [owners, tags] = [references('owner', 'team', 'person'), references('tag', 'tag')];
  return {
    platform: platform || undefined,
    owners: unlessEmpty(owners),
    tier:
      tierTag &&
      (TIERS.find((tier) => tier === tagText(tierTag)) ??
        refuse(tierTag, `${quote(tagText(tierTag))} is not a tier.`, `Use ${listOf(TIERS, 'or')}.`)),
    domain: references('domain', 'domain')[0],
    tags: unlessEmpty(tags),
    deprecation: deprecated === undefined ? undefined : { note: deprecated || undefined },
  };
}
