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
    - name: Build codesign-audit
      shell: bash
      run: |
        cd "$GITHUB_ACTION_PATH"
        npm ci --include=dev --ignore-scripts --no-audit --no-fund
        node scripts/build.mjs

    # Inputs reach the script as environment variables, so the shell never reads them as code.
    - name: Run codesign-audit
      shell: bash
      env:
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
        node "$GITHUB_ACTION_PATH/dist/cli.js" "${words[@]}"
