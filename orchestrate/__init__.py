"""The ``cutlab`` command. Its flags and config keys are public; everything in this package is private."""
