"""What a problem is: its data, its network and its goals. Solvers and the checker share this, and it solves nothing."""
