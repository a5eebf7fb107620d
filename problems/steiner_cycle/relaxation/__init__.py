"""The 1-tree relaxation of Barbalho 2014, chapter 4; start at `phase`."""
