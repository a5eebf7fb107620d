name: command
command: null  # such as [./solver, "{instance}", "{seed}", "{time_limit}"]
format: json   # or stp
