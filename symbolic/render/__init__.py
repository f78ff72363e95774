"""LaTeX, HTML, terminal and JSON output. Reads results and computes none."""
