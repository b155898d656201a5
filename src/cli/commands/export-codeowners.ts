import { mkdirSync, statSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import type { Command } from 'commander';
import { InputError, UsageError } from '../../core/model/errors.ts';
import { listOf } from '../../core/model/text.ts';
import { posixRelative } from '../../core/store/posix-relative.ts';
import { checkoutRoot } from '../../lib/git/repository.ts';
import { openValid } from '../open-catalog.ts';
import { catalogRoot, example } from '../options.ts';
import { note, shortPath } from '../terminal.ts';
import { takeTurn } from '../writers.ts';

export function addExportCodeowners(parent: Command): void {
  parent
    .command('codeowners')
    .description("map each file of the catalog to its owners; with --out, the file's other lines are kept")
    .option('--check', 'write nothing, and fail if --out, or else the file that GitHub reads, is out of date', false)
    .addHelpText(
      'after',
      example('fieldbook export codeowners --out .github/CODEOWNERS', 'fieldbook export codeowners --check'),
    )
    .action(async ({ check }: { check: boolean }, command: Command) => {
      const { codeownersOf } = await import('../../export/codeowners.ts');
      const { codeownersPath, firstDifference, withCodeowners } = await import('../../export/codeowners-file.ts');
      const { FileEdits } = await import('../../core/store/file-edits.ts');
      const { out } = command.optsWithGlobals<{ out?: string }>();
      if (out !== undefined && statSync(out, { throwIfNoEntry: false })?.isDirectory()) {
        throw new UsageError(`${out} is a folder. Give --out the name of a file, such as .github/CODEOWNERS.`);
      }
      const root = catalogRoot(command);
      const { catalog } = await openValid(root, check ? 'checked' : 'exported');
      const checkout = checkoutRoot(root);
      const top = checkout ?? dirname(root);
      if (!checkout) note(`note: This is no git repository, so paths start from ${shortPath(top)}.`);
      const folder = posixRelative(top, root);

      const { lines, unreachable } = codeownersOf(catalog, folder);
      const ids = unreachable.map(({ id }) => id);
      if (ids.length > 0) note(`note: Left out for want of a "github" handle: ${listOf(ids, 'and', 10)}.`);
      if (out === undefined && !check) return void process.stdout.write(withCodeowners('', '', folder, lines));

      const path = out === undefined ? codeownersPath(top) : resolve(out);
      const [edits, name, shown] = [new FileEdits(dirname(path)), basename(path), shortPath(path)];
      const wanted = (): string => withCodeowners(edits.text(name), shown, folder, lines);
      if (!check) {
        mkdirSync(dirname(path), { recursive: true });
        await takeTurn(dirname(path));
        edits.write(name, wanted());
        return note(edits.save().length > 0 ? `Wrote ${shown}` : `${shown} is up to date.`);
      }
      const fault = firstDifference(edits.text(name), wanted(), shown);
      if (fault) throw new InputError(`${fault} Run "fieldbook export codeowners --out ${shown}".`);
      note(`${shown} is up to date.`);
    });
}
