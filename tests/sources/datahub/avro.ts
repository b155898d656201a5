const PRIMITIVES = {
  null: (value) => value === null || value === undefined,
  string: (value) => typeof value === 'string',
  bytes: (value) => typeof value === 'string',
  boolean: (value) => typeof value === 'boolean',
  int: Number.isInteger,
  long: Number.isInteger,
  float: Number.isFinite,
  double: Number.isFinite,
};

/** Checks JSON, as DataHub's files spell it, against the records of an Avro schema. Unknown keys are faults too. */
export class AvroSchema {
  #named = new Map();
  aspects = new Map();

  constructor(root) {
    this.root = root;
    const pending = [root];
    for (const node of pending) {
      if (node?.type === 'record' || node?.type === 'enum') this.#named.set(node.name, node);
      if (node?.Aspect) this.aspects.set(node.Aspect.name, node);
      if (typeof node === 'object' && node !== null) pending.push(...Object.values(node));
    }
  }

  #resolve(type) {
    return typeof type === 'string' ? (this.#named.get(type.split('.').at(-1)) ?? { type }) : type;
  }

  faults(value, written = this.root, path = '') {
    const schema = this.#resolve(written);
    const unless = (holds, what) => (holds ? [] : [`${path}: ${JSON.stringify(value)} is not ${what}`]);
    if (Array.isArray(schema)) {
      const members = schema.filter((member) => member !== 'null');
      if (PRIMITIVES.null(value)) return unless(members.length < schema.length, 'optional');
      if (members.length === 1) return this.faults(value, members[0], path);
      const [[tag, inner] = []] = Object.entries(value);
      const member = members
        .map((type) => this.#resolve(type))
        .find(({ name, type }) => tag === (name ? `com.linkedin.schema.${name}` : type));
      return member ? this.faults(inner, member, path) : unless(false, 'a member of its union');
    }
    if (schema.type === 'enum') return unless(schema.symbols.includes(value), schema.name);
    if (schema.type in PRIMITIVES) return unless(PRIMITIVES[schema.type](value), schema.type);
    if (typeof value !== 'object' || Array.isArray(value) !== (schema.type === 'array'))
      return unless(false, schema.type);
    if (schema.type !== 'record')
      return Object.values(value).flatMap((item) => this.faults(item, schema.items ?? schema.values, `${path}[]`));
    const unknown = Object.keys(value).filter((key) => !schema.fields.some(({ name }) => name === key));
    return [
      ...unknown.map((key) => `${path}.${key} is unknown`),
      ...schema.fields
        .filter((field) => field.name in value || !('default' in field))
        .flatMap(({ name, type }) => this.faults(value[name], type, `${path}.${name}`)),
    ];
  }
}
