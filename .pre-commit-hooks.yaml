- id: codesign-audit
  name: codesign-audit
  description: Check the macOS signing lists of the release zips that the changed files take part in
  language: node
  entry: codesign-audit lint
  # What lint reads, in the monorepo or in flutter/. The two Dart files hold the framework's cache list.
  files: '\.gni?$|(^|/)(ci/builders/.*\.json|(sky/tools|build)/.*\.py|tools/gn|codesign-audit\.json|DEPS|dev/bots/suite_runners/run_verify_binaries_codesigned_tests\.dart|packages/flutter_tools/lib/src/flutter_cache\.dart)$'
  # One run sees all the files, so that no finding is printed twice.
  require_serial: true
