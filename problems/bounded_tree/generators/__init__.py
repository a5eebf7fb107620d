"""One module for each generator of instances."""
