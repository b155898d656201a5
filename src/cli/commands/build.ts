import { setFlagsFromString } from 'node:v8';
import type { Command } from 'commander';
import { count } from '../../core/model/text.ts';
import { openValid } from '../open-catalog.ts';
import { basePathOption, catalogRoot, example, outOption, siteFolder } from '../options.ts';
import { FileCounter, note, print, shortPath } from '../terminal.ts';

export function addBuild(program: Command): void {
  program
    .command('build')
    .description('build the static site')
    .addOption(outOption())
    .addOption(basePathOption())
    .addHelpText('after', example('fieldbook build --out public --base-path /team/catalog/'))
    .action(async (options: { out?: string; basePath: string }, command: Command) => {
      // Left alone, V8 lets the heap grow to four times what is in use before it collects.
      setFlagsFromString('--heap-growing-percent=30');
      const { catalog, warnings } = await openValid(catalogRoot(command), 'built');
      if (warnings > 0) note(`${count(warnings, 'warning')}: "fieldbook validate" shows them.`);

      const { buildSite } = await import('../../site/build.ts');
      const out = siteFolder(options.out, command);
      note(`Building pages for ${count(catalog.entities.length, 'entity', 'entities')}…`);
      const tally = new FileCounter('pages');
      const onWait = (): void => note(`Waiting for another build into ${shortPath(out)}…`);
      await buildSite(catalog, { out, base: options.basePath, onProgress: tally.update, onWait }).finally(() =>
        tally.stop(),
      );
      print(`Built the site in ${shortPath(out)}`);
    });
}
