origin: { tool: dbt, id: model.core.dim.v1, stub: true }
