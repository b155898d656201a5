fields: [{ name: total }, { name: day }]
checks: [{ name: total_is_set, field: total, description: never null }]
