import { addInstructionFiles, systemPrompt } from '../../authoring/describe/instructions.ts';
import { Planner, type Scope } from '../../authoring/describe/planner.ts';
import { Prompts } from '../../authoring/describe/prompts.ts';
import { endpointOf, limitsOf } from '../../authoring/describe/settings.ts';
import { findCheckout } from '../../authoring/review/checkout.ts';
import { ReviewQueue } from '../../authoring/review/queue.ts';
import { InputError } from '../../core/model/errors.ts';
import { withField } from '../../core/model/reference.ts';
import { quote } from '../../core/model/text.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { lookUp } from '../../core/resolve/look-up.ts';
import { FileEdits } from '../../core/store/file-edits.ts';
import { printNeeds, printPrompts } from '../output/describe.ts';
import { openWithoutLoss } from '../output/review.ts';
import { note } from '../terminal.ts';
import type { DescribeFlags } from './describe.ts';

export async function runDescribe(root: string, references: readonly string[], flags: DescribeFlags): Promise<void> {
  const catalog = openWithoutLoss(root);
  if (flags.writePrompts) return writePrompts(catalog);
  const written = catalog.config.describe ?? {};
  const limits = limitsOf(written, flags);
  const scope: Scope = {
    selection: new Set(references.map((text) => selected(catalog, text))),
    model: flags.model ?? written.model,
    force: flags.force,
  };
  const system = systemPrompt(root, note);
  const endpoint = flags.dryRun ? undefined : endpointOf(written, flags, process.env);
  if (endpoint) {
    const { draft } = await import('./describe-draft.ts');
    return draft(catalog, { endpoint, limits, scope, system }, flags);
  }
  const checkout = findCheckout(catalog);
  const planner = new Planner(catalog, new ReviewQueue(checkout?.committed ?? catalog, checkout), scope);
  if (flags.dryRun) printPrompts(planner, new Prompts(planner, system, limits), limits, flags.json);
  else printNeeds(planner, flags.json);
}

function selected(catalog: Catalog, text: string): string {
  const { entity, field } = lookUp(catalog, text);
  if (entity.kind === 'dataset') return withField(entity.id, field?.name);
  throw new InputError(`${quote(text)} is not a dataset. Only datasets and their fields are drafted.`);
}

async function writePrompts(catalog: Catalog): Promise<void> {
  const { saveEdits } = await import('../save-edits.ts');
  const edits = new FileEdits(catalog.stored.root);
  addInstructionFiles(edits);
  if (edits.changes().size === 0) note('The catalog has both files already.');
  saveEdits(catalog, edits);
}
