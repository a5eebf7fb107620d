name: file
path: null    # a file, folder or glob
select: null  # a glob on instance names
vertex_table: null  # a CSV file of vertex attributes
