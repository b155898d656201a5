# Keeps the catalog fresh through pull requests and issues. It never pushes to the default branch.
# Allow Actions to create pull requests under Settings > Actions > General. Those start no checks by themselves,
# unless they are opened with a token of your own, in the secret FIELDBOOK_TOKEN.
# Fieldbook's docs/workflows.md explains the rest.
name: Catalog nightly

on:
  schedule:
    - cron: "17 3 * * *"
  workflow_dispatch:

#if dbt
env:
  # Where production's manifest.json and catalog.json are, with a line for each dbt project. For example:
  #   https://dbt-docs.example.com
  #   https://cloud.getdbt.com/api/v2/accounts/ACCOUNT/jobs/JOB/artifacts, with the secret DBT_ARTIFACTS_TOKEN
  #   a folder, which a step that you add below fills from a bucket
  # While this is empty the project is only parsed, which cannot tell the warehouse's own columns and types.
  DBT_ARTIFACTS: ""
  # The s3:// buckets, and folders outside the repository, that "sync" may read. Separate them with commas.
  FIELDBOOK_ALLOW_READ: ""

#end
concurrency: catalog-nightly

permissions: {}

defaults:
  run:
    working-directory: __folder__

jobs:
  refresh:
    runs-on: ubuntu-latest
    timeout-minutes: 120
    permissions:
      contents: write
      pull-requests: write
    steps:
      - uses: actions/checkout@v5
        with:
          ref: __branch__
          fetch-depth: 0
          token: ${{ secrets.FIELDBOOK_TOKEN || github.token }}
      - uses: actions/setup-node@v5
        with:
          node-version: 24
      - id: install
        run: npm ci
      #if dbt
      # Add here whatever fetches your raw data, or fills a folder of artifacts.
      - name: Fetch production's artifacts
        if: env.DBT_ARTIFACTS != ''
        run: npm run --silent fieldbook -- dbt fetch "$DBT_ARTIFACTS"
        env:
          DBT_ARTIFACTS_TOKEN: ${{ secrets.DBT_ARTIFACTS_TOKEN }}
      - uses: actions/setup-python@v6
        if: env.DBT_ARTIFACTS == ''
        with:
          python-version: "3.12"
      - name: Install dbt
        if: env.DBT_ARTIFACTS == ''
        run: pip install --quiet -r "$GITHUB_WORKSPACE/.github/dbt-requirements.txt"
      - name: Parse the dbt project
        if: env.DBT_ARTIFACTS == ''
        run: npm run --silent fieldbook -- dbt parse
      - name: Sync
        if: ${{ !cancelled() && steps.install.outcome == 'success' }}
        run: npm run --silent fieldbook -- sync
      #else
      # Add here whatever fetches your raw data, and any "import" to repeat.
      - name: Crawl
        if: ${{ !cancelled() && steps.install.outcome == 'success' }}
        run: npm run --silent fieldbook -- crawl --if-configured
      - name: Sync the events
        if: ${{ !cancelled() && steps.install.outcome == 'success' }}
        run: npm run --silent fieldbook -- events sync
      #end
      - name: Open or update the pull request
        if: ${{ !cancelled() && steps.install.outcome == 'success' }}
        run: npm run --silent fieldbook -- github refresh ${PARTIAL:+--partial}
        env:
          GITHUB_TOKEN: ${{ secrets.FIELDBOOK_TOKEN || github.token }}
          PARTIAL: ${{ job.status != 'success' && 'yes' || '' }}
      #if dbt
      - name: Propose the approved descriptions to the dbt project
        if: ${{ !cancelled() && steps.install.outcome == 'success' }}
        run: npm run --silent fieldbook -- export dbt --no-inherited --pr
        env:
          GITHUB_TOKEN: ${{ secrets.FIELDBOOK_TOKEN || github.token }}
      #end

  describe:
    runs-on: ubuntu-latest
    timeout-minutes: 120
    permissions:
      contents: write
      pull-requests: write
    steps:
      - uses: actions/checkout@v5
        with:
          ref: __branch__
          fetch-depth: 0
          token: ${{ secrets.FIELDBOOK_TOKEN || github.token }}
      - uses: actions/setup-node@v5
        with:
          node-version: 24
      - id: install
        run: npm ci
      - name: Log the reviews
        run: npm run --silent fieldbook -- review sync --pr
        env:
          GITHUB_TOKEN: ${{ secrets.FIELDBOOK_TOKEN || github.token }}
      # Until catalog.yaml names a provider, this only lists what is missing.
      - name: Draft descriptions
        if: ${{ !cancelled() && steps.install.outcome == 'success' }}
        run: npm run --silent fieldbook -- describe --pr
        env:
          GITHUB_TOKEN: ${{ secrets.FIELDBOOK_TOKEN || github.token }}
          ANTHROPIC_API_KEY: ${{ secrets.ANTHROPIC_API_KEY }}
          OPENAI_API_KEY: ${{ secrets.OPENAI_API_KEY }}

  remind:
    runs-on: ubuntu-latest
    timeout-minutes: 20
    permissions:
      contents: read
      issues: write
    steps:
      - uses: actions/checkout@v5
        with:
          ref: __branch__
          persist-credentials: false
      - uses: actions/setup-node@v5
        with:
          node-version: 24
      - run: npm ci
      - name: Remind those with forms to finish
        run: npm run --silent fieldbook -- forms remind
        env:
          GITHUB_TOKEN: ${{ github.token }}
