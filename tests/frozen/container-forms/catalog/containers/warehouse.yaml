owners: [ada]
tags: [internal]
verifications:
  - form: classify
    by: ada
    date: "2026-12-24"
    answers: 5da85c7b1a715aec
