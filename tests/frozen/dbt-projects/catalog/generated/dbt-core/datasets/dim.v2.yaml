version: 2
origin: { tool: dbt, missingColumns: [dim#name] }
