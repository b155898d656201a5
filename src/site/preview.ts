import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import sirv from 'sirv';
import { InputError } from '../core/model/errors.ts';
import { readMarker } from './output.ts';

export interface Address {
  readonly host: string;
  /** 0 takes any free port. */
  readonly port: number;
}

/** Serves a built site under the base path that it was built for, and returns its URL. */
export async function previewSite(out: string, address: Address): Promise<string> {
  const base = readMarker(out)?.basePath;
  if (base === undefined)
    throw new InputError(`There is no built site in ${out}. Run "fieldbook build" first, or pass --out DIR.`);
  const serveFile = sirv(out, { dev: true, etag: true });
  async function notFound(response: ServerResponse): Promise<void> {
    // The site may be removed while it is served.
    const page = await readFile(join(out, '404.html')).catch(() => 'Page not found');
    response.writeHead(404, { 'content-type': 'text/html; charset=utf-8' }).end(page);
  }

  const server = createServer((request, response) => {
    const url = request.url ?? '/';
    if (url.startsWith(base)) {
      request.url = url.slice(base.length - 1);
      serveFile(request, response, () => notFound(response));
    } else if (url === '/' || `${url}/` === base) response.writeHead(302, { location: base }).end();
    else notFound(response);
  });
  await once(server.listen(address.port, address.host), 'listening');
  return urlOf(address.host, (server.address() as AddressInfo).port, base);
}

export function urlOf(host: string, port: number, base: string): string {
  return `http://${host.includes(':') ? `[${host}]` : host}:${port}${base}`;
}
