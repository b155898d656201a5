export interface Address {
  readonly host: string;
  /** 0 takes any free port. */
  readonly port: number;
}

export function urlOf(host: string, port: number, base: string): string {
  return `http://${host.includes(':') ? `[${host}]` : host}:${port}${base}`;
}
