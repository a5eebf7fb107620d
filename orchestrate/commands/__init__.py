"""The subcommands, one a module: `configure(parser)` and `run(arguments)`."""
