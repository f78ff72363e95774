"""From claims to verdicts and corrections."""
