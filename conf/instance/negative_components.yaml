name: negative_components
