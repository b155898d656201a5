import { writeFileAtomically } from '../../src/core/store/atomic.ts';
import { packagePath } from '../../src/core/store/package.ts';
import { generatedFiles } from './files.ts';

for (const [path, text] of generatedFiles()) writeFileAtomically(packagePath(path), text);
