// Both the engine's readers and the reports need this path, so it is defined below them.

/** The folder that holds the engine's builder files, as a path from the GN root. */
export const BUILDERS_FOLDER = "flutter/ci/builders";
