"""The smallest edit that makes a refuted claim true: proposed in floating point, and then proved."""
