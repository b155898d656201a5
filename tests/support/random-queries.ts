// Random DuckDB queries over integer columns, whose results do not depend on the order of rows.

/** Makes queries from a source of random numbers. `tables` is a list of `{ name, columns }`, and may grow. */
export class QueryMaker {
  #random;
  #tables;
  #names = 0;
  /** The tables that the last query reads. */
  read = new Set();

  constructor(random, tables) {
    this.#random = random;
    this.#tables = tables;
  }

  make() {
    this.read = new Set();
    return this.#query(this.#pick([0, 0, 0, 1, 1, 2, 3]));
  }

  #pick(items) {
    return items[this.#random(items.length)];
  }

  #name(prefix) {
    return prefix + this.#names++;
  }

  /** Something for a FROM clause, with the expressions that name its columns. */
  #source(depth) {
    const alias = this.#name('q');
    const table = depth > 0 ? undefined : this.#pick(this.#tables);
    if (table) this.read.add(table);
    const { sql, columns } = table ?? this.#query(depth - 1);
    const from = `${table ? `memory.main.${table.name}` : `(${sql})`} ${alias}`;
    return { from, alias, columns, refs: columns.map((column) => `${alias}.${column}`) };
  }

  #expression(refs) {
    const [a, b, c] = [this.#pick(refs), this.#pick(refs), this.#pick(refs)];
    return this.#pick([
      a,
      a,
      a,
      `(${a} + ${b}) % 7`,
      `coalesce(${a}, ${b})`,
      `case when ${a} > 2 then ${b} else ${c} end`,
      `({'p': ${a}, 'r': ${b}}).r`,
      `list_transform([${a}], lambda v: v + ${b})[1]`,
      `cast(${a} as bigint)`,
      '3',
    ]);
  }

  #condition(refs) {
    const [a, b] = [this.#pick(refs), this.#pick(refs)];
    return this.#pick([`${a} > 1`, `${a} <> ${b}`, `${a} is not null`, `(${a} < 4 or ${b} = 1)`]);
  }

  /** A list of outputs: a few made from `refs`, then the `extra` expressions. Some take the name of an input. */
  #list(refs, extra = [], width = 2 + this.#random(2)) {
    const items = [...Array.from({ length: width }, () => this.#expression(refs)), ...extra];
    const columns = items.map(() => this.#name('c'));
    if (this.#random(3) === 0) columns[0] = this.#pick(refs).split('.').at(-1);
    return { columns, list: items.map((item, place) => `${item} as ${columns[place]}`).join(', ') };
  }

  #query(depth) {
    const { from, alias, columns, refs } = this.#source(depth);
    const select = (rest, extra = [], inputs = refs) => {
      const outputs = this.#list(inputs, extra);
      return { columns: outputs.columns, sql: `select ${outputs.list} from ${from} ${rest}` };
    };
    const any = () => this.#pick(refs);
    const other = () => this.#source(this.#random(depth + 1) - 1);
    const shapes = {
      plain: () => select(''),
      filter: () => select(`where ${this.#condition(refs)}`),
      star: () => ({ columns, sql: `select * from ${from} where ${this.#condition(refs)}` }),
      replace: () => ({ columns, sql: `select * replace (${this.#expression(refs)} as ${columns[0]}) from ${from}` }),
      join: () => {
        const right = other();
        const kind = this.#pick(['', 'left', 'right', 'full']);
        return select(
          `${kind} join ${right.from} on ${any()} = ${this.#pick(right.refs)}`,
          [],
          [...refs, ...right.refs],
        );
      },
      using: () => {
        const [right, key, value] = [other(), this.#pick(columns), this.#name('c')];
        const side = `select ${this.#pick(right.refs)} as ${key}, ${this.#pick(right.refs)} as ${value} from ${right.from}`;
        const join = this.#pick([`join (${side}) using (${key})`, `natural full join (${side})`]);
        return { columns: [...columns, value], sql: `select * from ${from} ${join}` };
      },
      group: () => {
        const [key, names] = [any(), ['c', 'c', 'c'].map((prefix) => this.#name(prefix))];
        const list = `${key} as ${names[0]}, sum(${any()}) as ${names[1]}, count(*) filter (where ${any()} > 2) as ${names[2]}`;
        const by = this.#pick(['1', 'all', key, names[0], `rollup (${key})`, `1 having max(${any()}) > 2`]);
        return { columns: names, sql: `select ${list} from ${from} group by ${by}` };
      },
      window: () => select('', [`sum(${any()}) over (partition by ${any()} order by ${any()})`]),
      namedWindow: () => select(`window ${alias}w as (partition by ${any()})`, [`max(${any()}) over ${alias}w`]),
      qualify: () => select(`qualify rank() over (partition by ${any()} order by ${any()}) = 1`),
      distinct: () => {
        const query = select('');
        return { ...query, sql: query.sql.replace('select', 'select distinct') };
      },
      limit: () => select('order by all limit 4'),
      setOperation: () => {
        const [left, right] = [select(''), other()];
        const operator = this.#pick(['union all', 'union all', 'union', 'except', 'intersect']);
        const { list } = this.#list(right.refs, [], left.columns.length);
        return { ...left, sql: `${left.sql} ${operator} select ${list} from ${right.from}` };
      },
      cte: () => {
        const [inner, name] = [select(''), this.#name('w')];
        const outer = this.#list(inner.columns.map((column) => `${name}.${column}`));
        return { columns: outer.columns, sql: `with ${name} as (${inner.sql}) select ${outer.list} from ${name}` };
      },
      subquery: () => {
        const inner = other();
        const [a, b] = [this.#pick(inner.refs), this.#pick(inner.refs)];
        return this.#pick([
          () => select(`where ${any()} in (select ${a} from ${inner.from} where ${b} > 1)`),
          () => select(`where exists (select * from ${inner.from} where ${a} = ${any()} + 2)`),
          () => select('', [`(select max(${a}) from ${inner.from} where ${b} = ${any()})`]),
        ])();
      },
      unnest: () => select(`, unnest(range((${any()} % 3)::int)) ${alias}u (item)`, [], [...refs, `${alias}u.item`]),
    };
    return this.#pick(Object.values(shapes))();
  }
}
