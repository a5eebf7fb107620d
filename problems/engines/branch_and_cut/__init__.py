"""Branch-and-cut for a `model.Model` made of arrays; start at `solver`. Problems never touch SCIP itself."""
