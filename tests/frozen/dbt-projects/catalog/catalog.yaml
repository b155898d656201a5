format: 1
dbt: { tierKey: tier, tiers: { gold: P2 }, domainKey: domain }
