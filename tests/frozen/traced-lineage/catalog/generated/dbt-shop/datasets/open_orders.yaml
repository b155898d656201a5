upstream: [orders]
dependsOn: [orders#status]
untraced: true
fields:
  - name: id
    upstream: [orders#id]
  - name: score
    untraced: true
