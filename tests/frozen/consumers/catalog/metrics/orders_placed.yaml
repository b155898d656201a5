upstream: [orders]
