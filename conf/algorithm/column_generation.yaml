name: column_generation
