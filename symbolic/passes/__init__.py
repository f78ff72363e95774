"""One derivation per file. No pass knows any particular model."""
