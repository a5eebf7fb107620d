name: python
function: null  # FILE.py:NAME or module:NAME
params: {}
