"""Column generation: a warm-started master in HiGHS, and rounds of pricing at smoothed duals."""
