name: codesign-audit
description: Check the macOS signing lists of a Flutter engine checkout, a release zip or an xcframework's signatures
branding:
  icon: shield
  color: blue

inputs:
  command:
    description: lint, audit, verify or release
    default: lint
  paths:
    description: What to check, one path or URL on each line. lint and release default to the workspace.
    default: ""
  base:
    description: For lint, report only what is new since the merge base with this ref. It needs fetch-depth 0.
    default: ""
  format:
    description: github, sarif, json or text
    default: github
  output:
    description: Write the report to this file instead of the log.
    default: ""
  args:
    description: Further arguments, one on each line, such as --max-warnings=0.
    default: ""

runs:
  using: composite
  steps:
    - name: Name the build of codesign-audit
      id: cache
      shell: bash
      run: node "$GITHUB_ACTION_PATH/scripts/action-key.mjs" >> "$GITHUB_OUTPUT"

    - uses: actions/cache/restore@v4
      with:
        key: ${{ steps.cache.outputs.key }}
        path: ${{ steps.cache.outputs.folder }}

    - name: Build codesign-audit
      id: build
      shell: bash
      env:
        BUILD_FOLDER: ${{ steps.cache.outputs.folder }}
      run: |
        if [[ -f $BUILD_FOLDER/dist/cli.js ]]; then exit 0; fi
        cd "$GITHUB_ACTION_PATH"
        npm ci --include=dev --ignore-scripts --no-audit --no-fund
        node scripts/build.mjs --command-only
        mkdir -p "$BUILD_FOLDER"
        cp package.json package-lock.json "$BUILD_FOLDER"
        (cd "$BUILD_FOLDER" && npm ci --omit=dev --ignore-scripts --no-audit --no-fund)
        cp -R dist "$BUILD_FOLDER"
        echo built=true >> "$GITHUB_OUTPUT"

    # The build is saved now, because actions/cache would save nothing in a job that a finding fails.
    - uses: actions/cache/save@v4
      if: steps.build.outputs.built == 'true'
      with:
        key: ${{ steps.cache.outputs.key }}
        path: ${{ steps.cache.outputs.folder }}

    # Inputs reach the script as environment variables, so the shell never reads them as code.
    - name: Run codesign-audit
      shell: bash
      env:
        BUILD_FOLDER: ${{ steps.cache.outputs.folder }}
        INPUT_COMMAND: ${{ inputs.command }}
        INPUT_PATHS: ${{ inputs.paths }}
        INPUT_BASE: ${{ inputs.base }}
        INPUT_FORMAT: ${{ inputs.format }}
        INPUT_OUTPUT: ${{ inputs.output }}
        INPUT_ARGS: ${{ inputs.args }}
      run: |
        words=("$INPUT_COMMAND" "--format=$INPUT_FORMAT")
        add_lines() {
          while read -r line; do
            if [[ -n $line ]]; then words+=("$line"); fi
          done <<< "${1//$'\r'/}"
        }
        if [[ -n $INPUT_BASE ]]; then words+=("--base=$INPUT_BASE"); fi
        if [[ -n $INPUT_OUTPUT ]]; then words+=("--output=$INPUT_OUTPUT"); fi
        add_lines "$INPUT_ARGS"
        words+=(--)
        add_lines "$INPUT_PATHS"
        node "$BUILD_FOLDER/dist/cli.js" "${words[@]}"
