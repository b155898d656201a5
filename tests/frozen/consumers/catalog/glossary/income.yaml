metric: revenue
