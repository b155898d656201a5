# Checks the catalog in each pull request, and publishes it to GitHub Pages from the default branch.
# To switch publishing on, choose "GitHub Actions" as the source under Settings > Pages.
# Fieldbook's docs/workflows.md explains the rest.
name: Catalog

on:
  pull_request:
    types: [opened, reopened, synchronize, edited] # The last includes a change of base.
  pull_request_review:
    types: [submitted, dismissed]
  push:
    branches: [__branchPattern__]
  # The site lists the night's drafts, and what has become overdue.
  workflow_run:
    workflows: [Catalog nightly]
    types: [completed]

env:
  # With true, a change needs its owners as author or approvers. Give them "github" handles first.
  CHECK_APPROVALS: false
  #if dbt
  # dbt runs here with no warehouse, and with a placeholder for each env_var() that is not set in this block.
  #end

permissions: {}

defaults:
  run:
    working-directory: __folder__

jobs:
  # The check to require. It runs after every review too, since a skipped check counts as passed.
  validate:
    if: github.event.pull_request.state == 'open'
    runs-on: ubuntu-latest
    timeout-minutes: 20
    concurrency: catalog-pull-${{ github.event.pull_request.number }}
    permissions:
      contents: read
      pull-requests: write
    env:
      BASE: origin/${{ github.event.pull_request.base.ref }}
    steps:
      - uses: actions/checkout@v5
        with:
          fetch-depth: 0
          persist-credentials: false
      - uses: actions/setup-node@v5
        with:
          node-version: 24
      - id: install
        run: npm ci
      #if dbt
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - name: Install dbt
        run: pip install --quiet -r "$GITHUB_WORKSPACE/.github/dbt-requirements.txt"
      # The committed catalog may be behind, so both sides are brought up to date before they are compared.
      - name: Parse the dbt project, with and without the change
        run: npm run --silent fieldbook -- dbt parse --since "$BASE" --base-catalog "$RUNNER_TEMP/base"
      #end
      - name: Validate
        run: |
          #if dbt
          flags=(--since "$BASE" --base-catalog "$RUNNER_TEMP/base" --format github)
          #else
          flags=(--since "$BASE" --format github)
          #end
          if [ "$CHECK_APPROVALS" != false ]; then
            approvers=$(npm run --silent fieldbook -- github approvers --pr "$PR" --with-author)
            flags+=("--approved-by=$approvers")
          fi
          npm run --silent fieldbook -- validate "${flags[@]}"
        env:
          GITHUB_TOKEN: ${{ github.token }}
          PR: ${{ github.event.pull_request.number }}
      - name: Check that the events are synced
        if: ${{ !cancelled() && steps.install.outcome == 'success' }}
        run: npm run --silent fieldbook -- events sync --check
      - name: Show the diff
        if: ${{ !cancelled() && steps.install.outcome == 'success' }}
        continue-on-error: true
        #if dbt
        run: npm run --silent fieldbook -- github comment "$BASE" --base-catalog "$RUNNER_TEMP/base" --result "$RESULT" ${PR:+"--pr=$PR"} >> "$GITHUB_STEP_SUMMARY"
        #else
        run: npm run --silent fieldbook -- github comment "$BASE" --result "$RESULT" ${PR:+"--pr=$PR"} >> "$GITHUB_STEP_SUMMARY"
        #end
        env:
          GITHUB_TOKEN: ${{ github.token }}
          RESULT: ${{ job.status }}
          # A fork's token cannot comment, so it gets the summary alone.
          PR: ${{ github.event.pull_request.head.repo.full_name == github.repository && github.event.pull_request.number || '' }}

  # GitHub keeps the last push's check beside the review's, so that one must be brought up to date.
  recheck:
    needs: validate
    if: >-
      !cancelled() && github.event_name == 'pull_request_review'
      && (needs.validate.result == 'success' || needs.validate.result == 'failure')
      && github.event.pull_request.head.repo.full_name == github.repository
    runs-on: ubuntu-latest
    timeout-minutes: 10
    permissions:
      actions: write
      contents: read
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-node@v5
        with:
          node-version: 24
      - run: npm ci
      - name: Run the earlier check again
        run: npm run --silent fieldbook -- github recheck --commit "$COMMIT" --result "$RESULT"
        env:
          GITHUB_TOKEN: ${{ github.token }}
          COMMIT: ${{ github.event.pull_request.head.sha }}
          RESULT: ${{ needs.validate.result }}

  build:
    if: ${{ !github.event.pull_request }}
    runs-on: ubuntu-latest
    timeout-minutes: 30
    concurrency: catalog-build
    permissions:
      contents: read
      pages: read
    steps:
      - uses: actions/checkout@v5
        with:
          ref: __branch__
          fetch-depth: 0 # The site shows history, and the drafts on other branches.
          persist-credentials: false
      - uses: actions/setup-node@v5
        with:
          node-version: 24
      - run: npm ci
      #if dbt
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - name: Install dbt
        run: pip install --quiet -r "$GITHUB_WORKSPACE/.github/dbt-requirements.txt"
      - name: Parse the dbt project
        run: npm run --silent fieldbook -- dbt parse
      #end
      # An overdue form is an error here, and the site must stay up to show it. The build refuses a broken catalog.
      - name: Validate
        continue-on-error: true
        run: npm run --silent fieldbook -- validate --format github
      - id: pages
        uses: actions/configure-pages@v5
      - name: Build
        run: npm run --silent fieldbook -- build --base-path "$BASE_PATH/"
        env:
          BASE_PATH: ${{ steps.pages.outputs.base_path }}
      - uses: actions/upload-pages-artifact@v4
        with:
          path: __site__

  # A job of its own, so that no installed package runs with the right to publish.
  publish:
    needs: build
    runs-on: ubuntu-latest
    timeout-minutes: 15
    concurrency: pages
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deploy.outputs.page_url }}
    steps:
      - id: deploy
        uses: actions/deploy-pages@v4
