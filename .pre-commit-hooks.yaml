- id: codesign-audit
  name: codesign-audit
  description: Check the macOS signing lists of the release zips that the changed files take part in
  language: node
  entry: codesign-audit lint
  # GN files, builder files, generator scripts, tools/gn and the configuration, in the monorepo or in flutter/.
  files: '\.gni?$|(^|/)ci/builders/.*\.json$|(^|/)(sky/tools|build)/.*\.py$|(^|/)tools/gn$|(^|/)codesign-audit\.json$'
  # One run sees all the files, so that no finding is printed twice.
  require_serial: true
