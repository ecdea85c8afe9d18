"""DataCite's kernel, and OpenAIRE's format for literature, which is built of it."""
