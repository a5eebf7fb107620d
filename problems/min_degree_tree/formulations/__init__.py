"""The five integer models of Campêlo, Andrade, Dias and Souza, section 2; start at `named`."""
