"""Solution schemes that several problems share."""
