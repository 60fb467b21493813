name: CI

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:

permissions:
  contents: read

jobs:
  # Deno alone, with the real @std from JSR.
  deno:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
      - uses: denoland/setup-deno@v2
        with:
          deno-version: 2.9.6
      - run: deno task start
      - run: deno task test
      - run: deno check mod.ts src examples
      - run: deno publish --dry-run

  # Node alone, with the adapters in place of @std, and every other check.
  node:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-node@v5
        with:
          node-version: 24
      - run: echo "CURRENT_NODE=$(command -v node)" >> "$GITHUB_ENV"
      - uses: actions/setup-node@v5
        with:
          node-version: 20
      - run: bash .ci/run

  # Both registries must trust this workflow, as docs/releasing.md says. No token is stored.
  publish:
    if: startsWith(github.ref, 'refs/tags/v')
    needs: [deno, node]
    runs-on: ubuntu-latest
    permissions:
      contents: read
      id-token: write
    steps:
      - uses: actions/checkout@v5
      - uses: denoland/setup-deno@v2
        with:
          deno-version: 2.9.6
      - uses: actions/setup-node@v5
        with:
          node-version: 24
          package-manager-cache: false
      # Provenance must name the repository that package.json names.
      - run: npm pkg set repository.type=git "repository.url=git+$GITHUB_SERVER_URL/$GITHUB_REPOSITORY.git"
      - run: node .github/publish.mjs "$GITHUB_REF_NAME"
