description: The plan for the year.
owners: [finance]
