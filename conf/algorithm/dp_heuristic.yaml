name: dp_heuristic
