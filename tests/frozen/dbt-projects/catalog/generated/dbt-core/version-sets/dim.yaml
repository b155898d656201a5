latest: dim
versions: [{ member: dim }, { member: dim.v2 }]
