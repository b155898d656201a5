import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export default function setup() {
  const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'fieldbook-tests-')));
  process.env.FIELDBOOK_TEST_SCRATCH = scratch;
  process.env.XDG_CACHE_HOME = join(scratch, 'cache');
  // Each test starts the command afresh, and this spares it stripping the same types again.
  process.env.NODE_COMPILE_CACHE = join(scratch, 'compile-cache');
  return () => rmSync(scratch, { recursive: true, force: true });
}
