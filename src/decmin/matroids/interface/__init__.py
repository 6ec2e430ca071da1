"""What a solver asks of a matroid, and the proof that it hands back."""
