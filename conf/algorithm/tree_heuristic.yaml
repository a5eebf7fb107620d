name: tree_heuristic
