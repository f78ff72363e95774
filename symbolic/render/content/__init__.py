"""What reports say, in no particular format."""
