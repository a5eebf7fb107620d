name: cmst
