"""The `symbolic` command."""
