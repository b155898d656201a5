/** The UTC day of a time in milliseconds. DataHub writes 0 for a time that it does not know. */
export function dayOf(time: number | undefined): string | undefined {
  return time ? new Date(time).toJSON()?.slice(0, 10) : undefined;
}

export interface AuditStamp {
  readonly time: number;
  readonly actor: string;
}

/** No clock is read, so that the same catalog gives the same bytes. */
export function stampOf(day?: string, actor = 'urn:li:corpuser:unknown'): AuditStamp {
  return { time: day === undefined ? 0 : Date.parse(day), actor };
}
