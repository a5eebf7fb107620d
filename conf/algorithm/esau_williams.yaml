name: esau_williams
