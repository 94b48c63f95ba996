// Names the folder of builder files, which both the engine's readers and the reports need.

/** The folder that holds the engine's builder files, as a path from the GN root. */
export const BUILDERS_FOLDER = "flutter/ci/builders";
