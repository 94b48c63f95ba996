// Runs before each test file, so that neither a test nor a command that it starts can reach the real bucket or a
// proxy, or take its engine version from the developer's shell.
for (const name of Object.keys(process.env)) {
  if (/^(FLUTTER_.*|CODESIGN_AUDIT_TOKEN|LUCI_CONTEXT|(https?|all|no)_proxy)$/i.test(name))
    delete process.env[name];
}
// `release` refuses this before it connects to anything.
process.env.FLUTTER_STORAGE_BASE_URL = "no bucket is served in this test";
