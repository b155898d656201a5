import { join, resolve } from 'node:path';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { normalizeBasePath } from '../core/routes.ts';
import { findCatalog } from '../core/store/find-catalog.ts';

export function catalogOption(command: Command): string | undefined {
  return command.optsWithGlobals<{ catalog?: string }>().catalog;
}

export function catalogRoot(command: Command): string {
  return findCatalog(catalogOption(command));
}

export function subcommandsOf(command: Command): string[] {
  return command.commands.map((subcommand) => subcommand.name());
}

export function example(...lines: string[]): string {
  return `\nExample:\n${lines.map((line) => `  ${line}`).join('\n')}`;
}

export function basePathOption(): Option {
  return new Option('--base-path <path>', 'the path that the site is served under')
    .default('/')
    .argParser(normalizeBasePath);
}

export function baseCatalogOption(): Option {
  return new Option('--base-catalog <dir>', "the base's catalog, to use in place of the one that is committed there");
}

export function outOption(): Option {
  return new Option('--out <dir>', 'the folder of the built site (default: site/ beside the catalog)');
}

export function siteFolder(out: string | undefined, command: Command): string {
  return out === undefined ? join(catalogRoot(command), '..', 'site') : resolve(out);
}

export function wholeNumber(least: number, most: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`Give a whole number from ${least} to ${most}.`);
  };
}

/** For a flag that can be repeated. */
export function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

export function portOption(): Option {
  return new Option('--port <number>', 'the port to listen on; 0 takes any free one')
    .default(4321)
    .argParser(wholeNumber(0, 65535));
}

export function hostOption(): Option {
  return new Option('--host <address>', 'the address to listen on').default('127.0.0.1');
}

export function allowReadOption(): Option {
  const description = 'a folder or s3:// URL that sources may read besides the repository (repeatable)';
  return new Option('--allow-read <place>', description).argParser(collect);
}
