name: cycle_heuristic
