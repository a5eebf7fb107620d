"""Writing the results folder. Reading it is the job of `analysis`."""
