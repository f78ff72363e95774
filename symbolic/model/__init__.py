"""Models, claims and the papers that hold them: immutable data."""
