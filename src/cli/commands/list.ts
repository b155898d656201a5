import type { Command } from 'commander';
import { UsageError } from '../../core/model/errors.ts';
import { isKind, KINDS, type Kind, kindOfFolder } from '../../core/model/kinds.ts';
import { didYouMean } from '../../core/model/suggest.ts';
import { listOf, quote } from '../../core/model/text.ts';
import { openForReading } from '../open-catalog.ts';
import { catalogRoot, example } from '../options.ts';
import { entityTable } from '../output/entity.ts';
import { note, print, printJson } from '../terminal.ts';

export function addList(program: Command): void {
  program
    .command('list')
    .description('list the entities, or those of one kind')
    .argument('[kind]', KINDS.join(', '), parseKind)
    .option('--json', 'print the resolved entities as a JSON array')
    .addHelpText('after', example('fieldbook list dataset --json'))
    .action((kind: Kind | undefined, { json }: { json?: boolean }, command: Command) => {
      const catalog = openForReading(catalogRoot(command));
      const entities = kind === undefined ? catalog.entities : catalog.all(kind);
      if (json) printJson(entities);
      else if (entities.length > 0) print(entityTable(entities));
      else note('There are none.');
    });
}

function parseKind(text: string): Kind {
  const kind = isKind(text) ? text : kindOfFolder(text);
  if (kind) return kind;
  throw new UsageError(
    `There is no kind ${quote(text)}. ${didYouMean(text, KINDS) ?? `The kinds are ${listOf(KINDS)}.`}`,
  );
}
