name: CI

on:
  pull_request:
  push:
    branches: [main]

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 15
    steps:
      - uses: actions/checkout@v5
      # The oldest Node that is supported. The install brings the one that runs the code.
      - uses: actions/setup-node@v5
        with:
          node-version: 20
      - run: .ci/run

  # These tests install pinned real programs, such as dbt, and try the product against them.
  peers:
    runs-on: ubuntu-latest
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-node@v5
        with:
          node-version: 20
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: npm run test:peers
