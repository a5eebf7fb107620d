"""Dynamic programming over sets of terminals."""
