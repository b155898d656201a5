import type { FileEdits } from '../../core/store/file-edits.ts';
import { DATAHUB_LAYER } from '../../lib/datahub/layer.ts';
import { digest, LEDGER_FILE } from '../../lib/datahub/ledger-file.ts';

/** Has the next DataHub import take these edited files for its own work, if it would have before the edits. */
export function keepAsImported(edits: FileEdits, files: ReadonlySet<string>): void {
  const ledger = `${DATAHUB_LAYER}/${LEDGER_FILE}`;
  if (files.size === 0 || !edits.exists(ledger)) return;
  const before = edits.fresh();
  const digests = new Map(Array.from(files, (file) => [digest(before.text(file)), digest(edits.text(file))]));
  edits.write(
    ledger,
    edits.text(ledger).replace(/(?<=,")\w+(?=",")/g, (old) => digests.get(old) ?? old),
  );
}
