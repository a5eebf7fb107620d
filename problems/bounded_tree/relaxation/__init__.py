"""The jump formulation and its Lagrangian relaxation (Zaubzer 2008, chapters 3 to 5); start at `phase`."""
