import { basename, posix } from 'node:path';
import type { Repository } from '../../core/format/config.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import type { Entity } from '../../core/resolve/entity.ts';
import { handWrittenFileOf } from '../../core/resolve/hand-written-file.ts';
import { posixRelative } from '../../core/store/paths.ts';
import { checkoutRoot } from './repository.ts';

export interface EditLink {
  /** Relative to the repository. */
  readonly path: string;
  /** Undefined when catalog.yaml names no repository. */
  readonly url: string | undefined;
  /** Whether the file has yet to be made. */
  readonly isNew: boolean;
}

const NEW_FILE = '# What you write here wins over the generated file of the same id.\ndescription: \n';

export class EditLinks {
  readonly #catalog: Catalog;
  readonly #repository: Required<Repository> | undefined;
  readonly #folder: string;

  constructor(catalog: Catalog) {
    const { root } = catalog.stored;
    const given = catalog.config.repository;
    const repository = typeof given === 'string' ? { url: given } : given;
    const checkout = checkoutRoot(root);
    this.#catalog = catalog;
    this.#folder = repository?.path ?? (checkout === undefined ? basename(root) : posixRelative(checkout, root));
    this.#repository = repository && {
      url: repository.url.replace(/^(https?:\/\/)[^/]*@/, '$1').replace(/(\.git)?\/*$/, ''),
      branch: repository.branch ?? 'main',
      path: this.#folder,
      host: repository.host ?? (/^https?:\/\/[^/]*gitlab/i.test(repository.url) ? 'gitlab' : 'github'),
    };
  }

  /** Edits go to the hand-written file, as a change to a generated file would be lost at the next import. */
  forEntity(entity: Entity): EditLink {
    const file = handWrittenFileOf(this.#catalog, entity);
    return this.forFile(file, !this.#catalog.layersOf(entity).files.some((own) => own.file === file));
  }

  forFile(file: string, isNew = false): EditLink {
    const path = posix.join('/', this.#folder, file).slice(1);
    return { path, isNew, url: this.#repository && editUrl(this.#repository, path, isNew) };
  }

  /** The page that shows what a branch changes, and its pull request if it has one. */
  forBranch(name: string): string | undefined {
    const repository = this.#repository;
    return repository && `${pagesUrl(repository)}/compare/${encode(repository.branch)}...${encode(name)}`;
  }

  forCommit(hash: string): string | undefined {
    return this.#repository && `${pagesUrl(this.#repository)}/commit/${hash}`;
  }
}

function encode(path: string): string {
  return path.split('/').map(encodeURIComponent).join('/');
}

function pagesUrl({ url, host }: Required<Repository>): string {
  return host === 'gitlab' ? `${url}/-` : url;
}

function editUrl(repository: Required<Repository>, path: string, isNew: boolean): string {
  const { host, branch } = repository;
  const site = pagesUrl(repository);
  if (!isNew) return `${site}/edit/${encode(branch)}/${encode(path)}`;
  const query = new URLSearchParams(host === 'gitlab' ? { file_name: path } : { filename: path, value: NEW_FILE });
  return `${site}/new/${encode(branch)}?${query}`;
}
