import './copy-buttons.ts';
import { enhanceFields } from './field-tree.ts';
import { offerGraph } from './lineage/launch.ts';

const fields = document.querySelector<HTMLElement>('#fields:has(.fields)');
if (fields) enhanceFields(fields);

const lineage = document.querySelector<HTMLElement>('#lineage:has(.graph)');
if (lineage) offerGraph(lineage);
