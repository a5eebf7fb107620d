"""The constructions and the local search of Barbalho 2014, chapter 5; start at `builder`."""
