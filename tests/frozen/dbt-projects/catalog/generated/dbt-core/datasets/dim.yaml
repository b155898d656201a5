description: A comment.
version: 1
origin: { tool: dbt, id: model.core.dim.v1, comments: { table: true, columns: [id] } }
fields: [{ name: id, description: The key. }]
