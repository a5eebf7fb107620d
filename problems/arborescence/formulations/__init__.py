"""The models of Barbalho 2018, sections 2.2 and 2.3."""
