"""Branch-and-cut on the edges that fixing leaves."""
