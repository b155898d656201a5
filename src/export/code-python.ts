import {
  getOptionValues,
  JSONPythonRenderer,
  PythonTargetLanguage,
  pythonOptions,
  type RenderContext,
} from 'quicktype-core';

// Each property becomes a local variable of the generated `from_dict`, where it would hide one of these.
const USED_NAMES = [
  ...['obj', 'isinstance', 'to_dict'],
  ...['bool', 'dict', 'float', 'int', 'list', 'none', 'str', 'union'].map((type) => `from_${type}`),
];

class Renderer extends JSONPythonRenderer {
  protected override forbiddenForObjectProperties(
    ...given: Parameters<JSONPythonRenderer['forbiddenForObjectProperties']>
  ): ReturnType<JSONPythonRenderer['forbiddenForObjectProperties']> {
    const forbidden = super.forbiddenForObjectProperties(...given);
    return { ...forbidden, names: [...forbidden.names, ...USED_NAMES] };
  }
}

/** quicktype's Python, with properties renamed where they would break it. */
export class Python extends PythonTargetLanguage {
  protected override makeRenderer(context: RenderContext, options: Record<string, unknown>): Renderer {
    return new Renderer(this, context, getOptionValues(pythonOptions, options));
  }
}
