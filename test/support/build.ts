/** Builds dist/ once for each test run, so that tests of the command never meet an old build. */
export async function setup() {
  await import("../../scripts/build.mjs");
}
