name: dreyfus_wagner
