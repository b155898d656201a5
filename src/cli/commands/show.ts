import type { Command } from 'commander';
import { healthOf } from '../../core/resolve/health.ts';
import { lookUp } from '../../core/resolve/look-up.ts';
import { openForReading } from '../open-catalog.ts';
import { catalogRoot, example } from '../options.ts';
import { entityText, fieldText } from '../output/entity.ts';
import { formText } from '../output/forms.ts';
import { healthText } from '../output/health.ts';
import { print, printJson } from '../terminal.ts';

export function addShow(program: Command): void {
  program
    .command('show')
    .description('show one entity or field, with all layers merged')
    .argument('<ref>', 'an id, kind:id, URN or name, optionally followed by #field')
    .option('--json', 'print it as JSON')
    .addHelpText(
      'after',
      example('fieldbook show orders', "fieldbook show 'orders#status'", 'fieldbook show team:payments --json'),
    )
    .action((reference: string, { json }: { json?: boolean }, command: Command) => {
      const catalog = openForReading(catalogRoot(command));
      const { entity, field } = lookUp(catalog, reference);
      if (json) printJson(field ?? { ...entity, health: healthOf(catalog, entity) });
      else if (field) print(fieldText(entity, field, catalog));
      else
        print(
          [entityText(entity, catalog), healthText(entity, catalog), formText(entity, catalog)]
            .filter(Boolean)
            .join('\n\n'),
        );
    });
}
