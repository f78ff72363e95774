"""What the proofs about invariance, boundedness, cycles and persistence are built from."""
