import type { Command } from 'commander';
import { example, hostOption, outOption, portOption, siteFolder } from '../options.ts';
import { print } from '../terminal.ts';

export function addPreview(program: Command): void {
  program
    .command('preview')
    .description('serve the built site, under the base path that it was built for')
    .addOption(outOption())
    .addOption(portOption())
    .addOption(hostOption())
    .addHelpText('after', example('fieldbook build && fieldbook preview'))
    .action(async ({ out, port, host }: { out?: string; port: number; host: string }, command: Command) => {
      const { previewSite } = await import('../../site/preview.ts');
      print(`Serving ${await previewSite(siteFolder(out, command), { port, host })}`);
    });
}
